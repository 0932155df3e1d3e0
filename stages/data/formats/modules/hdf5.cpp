// HDF5, and the two formats built on it: NetCDF-4 and MATLAB 7.3.
#include <algorithm>
#include <memory>

#include "data/formats/modules/hdf5_links.hpp"
#include "data/formats/modules/hdf5_values.hpp"
#include "data/formats/modules/modules.hpp"

namespace jetflow::input::hdf5 {
namespace {

/// A part of a dataset's type that can be a variable: numbers, a complex pair of them, or text.
struct Leaf {
  Names member;
  std::string imaginary;
  Shape inner;
  std::optional<ElementType> numbers;
  std::size_t size = 0;  ///< Of one element in memory.
};

bool is_complex_pair(const std::vector<Leaf>& parts, std::size_t depth) {
  const auto is_part = [&](const Leaf& leaf) {
    return leaf.numbers && leaf.member.size() == depth && leaf.inner.empty();
  };
  if (parts.size() != 2 || !std::ranges::all_of(parts, is_part)) return false;
  const Names pair{parts[0].member.back(), parts[1].member.back()};
  return pair == Names{"r", "i"} || pair == Names{"re", "im"} || pair == Names{"real", "imag"};
}

std::vector<Leaf> leaves_of(hid_t type, const Names& member = {}) {
  if (const std::optional<ElementType> element = element_type(type)) return {{member, "", {}, element, sizeof(double)}};
  if (H5Tget_class(type) == H5T_STRING) return {{.member = member, .size = H5Tget_size(type)}};
  std::vector<Leaf> parts;
  if (H5Tget_class(type) == H5T_ARRAY) {
    const Handle base(H5Tget_super(type));
    if (H5Tget_class(base) == H5T_COMPOUND || H5Tget_class(base) == H5T_ARRAY) return {};
    std::array<hsize_t, H5S_MAX_RANK> lengths{};
    const int rank = checked(H5Tget_array_dims2(type, lengths.data()));
    parts = leaves_of(base, member);
    for (Leaf& part : parts) part.inner.assign(lengths.begin(), lengths.begin() + rank);
    return parts;
  }
  const int count = H5Tget_class(type) == H5T_COMPOUND && member.size() < limits::nesting ? H5Tget_nmembers(type) : 0;
  for (int i = 0; i < count; ++i) {
    const std::unique_ptr<char, herr_t (*)(void*)> name(H5Tget_member_name(type, i), H5free_memory);
    Names inner = member;
    inner.emplace_back(name ? name.get() : "");
    std::ranges::copy(leaves_of(Handle(H5Tget_member_type(type, i)), inner), std::back_inserter(parts));
  }
  if (!is_complex_pair(parts, member.size() + 1)) return parts;
  return {{parts[0].member, parts[1].member.back(), {}, parts[0].numbers, 2 * sizeof(double)}};
}

/// The dimension scale of each axis, if all have one.
std::vector<hobj_ref_t> scales_of(hid_t dataset, std::size_t rank) {
  if (H5Aexists(dataset, "DIMENSION_LIST") <= 0) return {};
  const Handle list(H5Aopen(dataset, "DIMENSION_LIST", H5P_DEFAULT));
  std::vector<hvl_t> axes(rank);
  if (shape_of(Handle(H5Aget_space(list))) != Shape{std::ssize(axes)}) return {};
  if (H5Aread(list, Handle(H5Tvlen_create(H5T_STD_REF_OBJ)), axes.data()) < 0) return {};
  std::vector<hobj_ref_t> scales;
  for (const hvl_t& axis : axes) {
    const std::unique_ptr<void, herr_t (*)(void*)> first(axis.p, H5free_memory);
    if (axis.len > 0) scales.push_back(*static_cast<const hobj_ref_t*>(first.get()));
  }
  if (scales.size() != rank) scales.clear();
  return scales;
}

/// NetCDF-4 hides a variable behind this prefix if it has the name of a dimension, but not its shape.
std::string netcdf_name(std::string path) {
  constexpr std::string_view prefix = "_nc4_non_coord_";
  const std::size_t start = path.find_last_of('/') + 1;
  return path.compare(start, prefix.size(), prefix) == 0 ? path.erase(start, prefix.size()) : path;
}

class Lister {
 public:
  Lister(const Bytes& bytes, const Reading& reading)
      : bytes_(bytes), reading_(reading), file_(bytes), directory_(read_directory(file_)) {}

  std::vector<Variable> variables() {
    std::map<std::string, hobj_ref_t> by_name;
    for (const auto& [dataset, paths] : directory_.datasets) {
      by_name[paths.front()] = dataset;
      note_lengths(dataset);
    }
    std::vector<Variable> all;
    for (const auto& [name, dataset] : by_name) {
      const Names& paths = directory_.datasets.at(dataset);
      for (Variable& variable : variables_in(dataset, true)) {
        for (std::size_t i = 1; i < paths.size(); ++i) variable.aliases.push_back(paths[i] + variable.name);
        variable.name.insert(0, netcdf_name(name));
        all.push_back(std::move(variable));
      }
    }
    for (const std::string& path : directory_.dead_ends) {
      all.push_back({path, Variable::Kind::other, "a link that leads out of the file"});
    }
    return all;
  }

 private:
  /// An unlimited dimension is as long as the longest variable along it.
  void note_lengths(hobj_ref_t reference) {
    const Handle dataset(open_object(file_, reference));
    const Handle space(H5Dget_space(dataset));
    const Shape shape = shape_of(space);
    std::array<hsize_t, H5S_MAX_RANK> most{};
    checked(H5Sget_simple_extent_dims(space, nullptr, most.data()));
    std::vector<hobj_ref_t> scales = scales_of(dataset, shape.size());
    if (scales.empty() && shape.size() == 1) scales = {reference};
    for (std::size_t axis = 0; axis < scales.size(); ++axis) {
      if (most[axis] == H5S_UNLIMITED) lengths_[scales[axis]] = std::max(lengths_[scales[axis]], shape[axis]);
    }
  }

  /// Names the axes after their scales, and lengthens those that lack records.
  Names follow_scales(hid_t dataset, bool is_scale, Location& location) const {
    const bool is_own_scale = is_scale && location.outer.size() == 1;
    const auto scales = is_own_scale ? std::vector{location.dataset} : scales_of(dataset, location.outer.size());
    Names axes;
    for (std::size_t axis = 0; axis < scales.size(); ++axis) {
      if (!directory_.datasets.contains(scales[axis])) return {};
      axes.push_back(directory_.datasets.at(scales[axis]).front());
      if (lengths_.contains(scales[axis]) && location.outer[axis] > 0) {
        location.outer[axis] = std::max(location.outer[axis], lengths_.at(scales[axis]));
      }
    }
    return axes;
  }

  /// Their names are those of the members, each after a slash.
  std::vector<Variable> variables_in(hobj_ref_t reference, bool with_cells) const {
    const Handle dataset(open_object(file_, reference));
    Variable whole{"", Variable::Kind::other, "not numeric"};
    if (H5Iget_type(dataset) != H5I_DATASET) return {whole};
    whole.attributes = read_attributes(dataset);
    if (whole.attributes["NAME"].text.starts_with("This is a netCDF dimension but not")) return {};
    const std::string matlab_class = whole.attributes["MATLAB_class"].text;
    Location location{.dataset = reference,
                      .outer = shape_of(Handle(H5Dget_space(dataset))),
                      .is_transposed = !matlab_class.empty() || bytes_.view.starts_with("MATLAB")};
    whole.axes = follow_scales(dataset, whole.attributes["CLASS"].text == "DIMENSION_SCALE", location);
    whole.shape = location.shape();
    if (element_count(whole.shape) == 0 || whole.attributes.contains("MATLAB_empty")) whole.type = "empty";
    if (whole.type == "empty" || whole.attributes.contains("MATLAB_object_decode")) return {whole};
    if (matlab_class == "cell" && with_cells) whole.cells = cells_in(dataset);

    std::vector<Variable> parts;
    for (const Leaf& leaf : leaves_of(Handle(H5Dget_type(dataset)))) {
      location.member = leaf.member;
      location.imaginary = leaf.imaginary;
      location.inner = leaf.inner;
      parts.push_back(leaf_variable(whole, leaf, location, matlab_class));
    }
    if (parts.empty()) parts.push_back(whole);
    return parts;
  }

  Variable leaf_variable(Variable variable, const Leaf& leaf, const Location& location,
                         const std::string& matlab_class) const {
    for (std::size_t i = 0; i + (leaf.imaginary.empty() ? 0 : 1) < leaf.member.size(); ++i)
      variable.name += '/' + leaf.member[i];
    variable.shape = location.shape();
    if (!leaf.inner.empty()) variable.axes.clear();
    const double size = element_count(variable.shape) * static_cast<double>(leaf.size);
    if (leaf.numbers && matlab_class != "char") {
      variable.stored = *leaf.numbers;
      variable.type = (leaf.imaginary.empty() ? "" : "complex ") + variable.stored.name();
      if (matlab_class != "logical") variable.kind = Variable::Kind::number;
      variable.load = [bytes = bytes_, &reading = reading_, location, size, stored = variable.stored] {
        require_unpacked_size(size, bytes.size());
        return read_numbers(bytes, location, stored, reading);
      };
      return variable;
    }
    variable.type = "text";
    // MATLAB and NetCDF keep single characters, with the last axis along each label.
    if (matlab_class == "char" && (variable.shape.size() != 2 || variable.shape.front() != 1)) return variable;
    if (matlab_class == "char" || (leaf.size == 1 && variable.axes.size() > 1)) {
      variable.shape.pop_back();
      if (!variable.axes.empty()) variable.axes.pop_back();
    }
    variable.load_labels = [bytes = bytes_, &reading = reading_, location, size, shape = variable.shape] {
      require_unpacking(size, bytes.size(), reading);
      return read_labels(File(bytes), location, shape);
    };
    return variable;
  }

  std::vector<Variable> cells_in(hid_t dataset) const {
    const double count = element_count(shape_of(Handle(H5Dget_space(dataset))));
    if (count > limits::columns) return {};
    std::vector<hobj_ref_t> references(static_cast<std::size_t>(count));
    checked(H5Dread(dataset, H5T_STD_REF_OBJ, H5S_ALL, H5S_ALL, H5P_DEFAULT, references.data()));
    std::vector<Variable> cells;
    for (const hobj_ref_t reference : references) {
      const std::vector<Variable> parts = variables_in(reference, false);
      cells.push_back(parts.size() == 1 ? parts.front() : Variable{"", Variable::Kind::other, "not numeric"});
    }
    return cells;
  }

  const Bytes& bytes_;
  const Reading& reading_;
  File file_;
  Directory directory_;
  std::map<hobj_ref_t, Count> lengths_;  ///< Of the unlimited dimensions, by their scales.
};

}  // namespace
}  // namespace jetflow::input::hdf5

namespace jetflow::input {

void jetflow_list_hdf5(const Bytes& file, const Reading& reading, std::vector<Variable>& variables) {
  variables = hdf5::Lister(file, reading).variables();
}

}  // namespace jetflow::input
