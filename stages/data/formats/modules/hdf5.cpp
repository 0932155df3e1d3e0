// HDF5, and the two formats built on it: NetCDF-4 and MATLAB 7.3.
#include <algorithm>
#include <memory>

#include "data/formats/arrays/conventions.hpp"
#include "data/formats/modules/modules.hpp"
#include "data/formats/modules/hdf5_objects.hpp"

namespace jetflow::input::hdf5 {
namespace {

/// Where a variable's numbers are.
struct Location {
  std::string path;
  Names members;  ///< Of a compound type: none, one, or the real and the imaginary part.
  ElementType type;
  bool is_transposed = false;  ///< MATLAB stores its axes in reverse.
};

/// Only hard links are followed, so that a file cannot lead to another.
Names object_paths(hid_t file) {
  Names paths;
  const auto collect = [](hid_t, const char* path, const H5L_info_t* link, void* found) -> herr_t {
    auto& all = *static_cast<Names*>(found);
    // MATLAB keeps the contents of cells and objects under "#refs#".
    if (link->type == H5L_TYPE_HARD && path[0] != '#') all.emplace_back(path);
    return all.size() > limits::columns ? 1 : 0;
  };
  if (checked(H5Lvisit(file, H5_INDEX_NAME, H5_ITER_INC, collect, &paths)) > 0) {
    refuse("the file has more than the limit of {} arrays", limits::columns);
  }
  return paths;
}

/// The dimension scale of each axis, if all have one.
Names axis_names(hid_t dataset, const std::string& path, std::size_t rank) {
  if (rank == 1 && text_attribute(dataset, "CLASS") == "DIMENSION_SCALE") return {path};
  const Handle references(H5Tvlen_create(H5T_STD_REF_OBJ));
  Names names;
  for (const hvl_t& scales : attribute<hvl_t>(dataset, "DIMENSION_LIST", H5T_VLEN, references)) {
    const std::unique_ptr<void, herr_t (*)(void*)> first(scales.p, H5free_memory);
    if (scales.len > 0)
      names.push_back(path_of(Handle(H5Rdereference2(dataset, H5P_DEFAULT, H5R_OBJECT, first.get()))));
  }
  return names.size() == rank ? names : Names();
}

Array read_numbers(hid_t dataset, const std::string& member, bool is_transposed) {
  Shape shape = shape_of(Handle(H5Dget_space(dataset)));
  if (is_transposed) std::ranges::reverse(shape);
  const Handle type(member.empty() ? H5Tcopy(H5T_NATIVE_DOUBLE) : H5Tcreate(H5T_COMPOUND, sizeof(double)));
  if (!member.empty()) checked(H5Tinsert(type, member.c_str(), 0, H5T_NATIVE_DOUBLE));
  std::vector<double> numbers(static_cast<std::size_t>(element_count(shape)), missing_value);
  checked(H5Dread(dataset, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, numbers.data()));
  return {bytes_of(std::move(numbers)), 0, {}, shape, dense_strides(shape, sizeof(double), is_transposed)};
}

/// What HDF5 puts in cells that were never written. Zero, the usual one, is also an ordinary value.
std::vector<double> fill_value(hid_t dataset, const Location& location) {
  const Handle creation(H5Dget_create_plist(dataset));
  double fill = 0;
  if (location.members.empty() && location.type.size > 1) H5Pget_fill_value(creation, H5T_NATIVE_DOUBLE, &fill);
  return fill == 0 ? std::vector<double>() : std::vector{fill};
}

Values read_values(const Bytes& bytes, const Location& location) {
  const File file(bytes);
  const Handle dataset(H5Dopen2(file, location.path.c_str(), H5P_DEFAULT));
  Array real = read_numbers(dataset, location.members.empty() ? "" : location.members[0], location.is_transposed);
  real.packing.gaps = fill_value(dataset, location);
  Values values = conventional_values(std::move(real), location.type,
                                      [&](const std::string& name) { return number_attribute(dataset, name); });
  if (location.members.size() == 2)
    values.imaginary = read_numbers(dataset, location.members[1], location.is_transposed);
  return values;
}

/// The numeric parts of a dataset: itself, a complex pair, or the columns of a table.
std::vector<Location> locations_in(hid_t dataset, const std::string& path) {
  const Handle type(H5Dget_type(dataset));
  if (const std::optional<ElementType> element = element_type(type)) return {{path, {}, *element}};
  std::vector<Location> parts;
  const int count = H5Tget_class(type) == H5T_COMPOUND ? H5Tget_nmembers(type) : 0;
  for (int i = 0; i < count; ++i) {
    const std::unique_ptr<char, herr_t (*)(void*)> name(H5Tget_member_name(type, i), H5free_memory);
    const std::optional<ElementType> element = element_type(Handle(H5Tget_member_type(type, i)));
    if (name && element) parts.push_back({path, {name.get()}, *element});
  }
  if (parts.size() != 2) return parts;
  const Names pair{parts[0].members[0], parts[1].members[0]};
  const bool is_complex = pair == Names{"r", "i"} || pair == Names{"re", "im"} || pair == Names{"real", "imag"};
  return is_complex ? std::vector<Location>{{path, pair, parts[0].type}} : parts;
}

void list_dataset(hid_t dataset, const std::string& path, const Bytes& file, const Reading& reading,
                  std::vector<Variable>& variables) {
  if (text_attribute(dataset, "NAME").starts_with("This is a netCDF dimension but not")) return;
  const std::string matlab_class = text_attribute(dataset, "MATLAB_class");
  const bool is_transposed = !matlab_class.empty() || file.view.starts_with("MATLAB");
  Variable whole{path, Variable::Kind::other, "not numeric", shape_of(Handle(H5Dget_space(dataset)))};
  whole.axes = axis_names(dataset, path, whole.shape.size());
  if (is_transposed) std::ranges::reverse(whole.shape);

  const bool is_empty = element_count(whole.shape) == 0 || H5Aexists(dataset, "MATLAB_empty") > 0;
  const bool is_object = matlab_class == "char" || H5Aexists(dataset, "MATLAB_object_decode") > 0;
  if (is_empty) whole.type = "empty";
  std::vector<Location> locations = is_empty || is_object ? std::vector<Location>() : locations_in(dataset, path);
  if (locations.empty()) variables.push_back(whole);
  for (Location& location : locations) {
    location.is_transposed = is_transposed;
    Variable& variable = variables.emplace_back(whole);
    const bool is_complex = location.members.size() == 2;
    if (location.members.size() == 1) variable.name += '/' + location.members[0];
    variable.type = (is_complex ? "complex " : "") + location.type.name();
    if (matlab_class != "logical") variable.kind = Variable::Kind::number;
    const double size = element_count(whole.shape) * sizeof(double) * (is_complex ? 2 : 1);
    variable.load = [file, location, size, &reading] {
      require_unpacking(size, file.view.size(), reading);
      return read_values(file, location);
    };
  }
}

}  // namespace
}  // namespace jetflow::input::hdf5

namespace jetflow::input {

void jetflow_list_hdf5(const Bytes& file, const Reading& reading, std::vector<Variable>& variables) {
  const hdf5::File opened(file);
  for (const std::string& path : hdf5::object_paths(opened)) {
    const hdf5::Handle object(H5Oopen(opened, path.c_str(), H5P_DEFAULT));
    if (H5Iget_type(object) == H5I_DATASET) hdf5::list_dataset(object, path, file, reading, variables);
  }
}

}  // namespace jetflow::input
