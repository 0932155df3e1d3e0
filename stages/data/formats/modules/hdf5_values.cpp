#include "data/formats/modules/hdf5_values.hpp"

#include <lzf.h>

#include <algorithm>
#include <cerrno>
#include <limits>
#include <memory>
#include <ranges>

#include "data/formats/labels.hpp"
#include "support/unicode.hpp"

namespace jetflow::input::hdf5 {
namespace {

using Lengths = std::vector<hsize_t>;

/// The filter that h5py brings along. Its third setting is the size of a chunk.
std::size_t unpack_lzf(unsigned flags, std::size_t setting_count, const unsigned* settings, std::size_t size,
                       std::size_t* capacity, void** buffer) {
  if ((flags & H5Z_FLAG_REVERSE) == 0 || setting_count < 3 || settings[2] == 0) return 0;
  // Text of variable length takes more room in a chunk than the setting says.
  for (std::size_t room = settings[2]; room <= std::numeric_limits<unsigned>::max(); room *= 2) {
    std::unique_ptr<void, herr_t (*)(void*)> chunk(H5allocate_memory(room, false), H5free_memory);
    const unsigned unpacked = chunk ? lzf_decompress(*buffer, size, chunk.get(), room) : 0;
    if (chunk && unpacked == 0 && errno == E2BIG) continue;
    if (unpacked == 0) break;
    H5free_memory(*buffer);
    *buffer = chunk.release();
    *capacity = room;
    return unpacked;
  }
  return 0;
}

void require_filters(hid_t creation) {
  static constexpr H5Z_class2_t lzf{H5Z_CLASS_T_VERS, 32000, 0, 1, "lzf", nullptr, nullptr, unpack_lzf};
  // Python's h5py may share this library, and its own filter, which can also pack, must stay.
  if (unsigned abilities = 0; H5Zget_filter_info(lzf.id, &abilities) < 0) checked(H5Zregister(&lzf));
  for (int i = 0; i < H5Pget_nfilters(creation); ++i) {
    std::array<char, 64> name{};
    const H5Z_filter_t filter =
        H5Pget_filter2(creation, i, nullptr, nullptr, nullptr, name.size() - 1, name.data(), nullptr);
    if (H5Zfilter_avail(filter) > 0) continue;
    refuse(
        "it is packed with the HDF5 filter {} {}, which is not installed; name the filter's folder in "
        "HDF5_PLUGIN_PATH, or save the array with gzip",
        filter, excerpt(name.data()));
  }
}

/// HDF5 reads zeros where another file is absent, and a batch would not notice a change in it.
void refuse_other_files(hid_t creation) {
  std::size_t sources = 0;
  if (H5Pget_layout(creation) == H5D_VIRTUAL) checked(H5Pget_virtual_count(creation, &sources));
  bool is_elsewhere = H5Pget_external_count(creation) > 0;
  for (std::size_t i = 0; i < sources; ++i) {
    std::array<char, 4> name{};
    checked(H5Pget_virtual_filename(creation, i, name.data(), name.size()));
    is_elsewhere = is_elsewhere || std::string_view(name.data()) != ".";
  }
  if (is_elsewhere)
    refuse("its values are in other files; name those, or copy them in with h5py: new[name] = old[name][...]");
}

/// The type by which one member of a dataset is read, with elements of the type `leaf`.
std::unique_ptr<Handle> memory_type(const Location& location, const Names& member, hid_t leaf) {
  const Lengths inner(location.inner.begin(), location.inner.end());
  auto type =
      std::make_unique<Handle>(inner.empty() ? H5Tcopy(leaf) : H5Tarray_create2(leaf, inner.size(), inner.data()));
  for (const std::string& name : std::views::reverse(member)) {
    auto compound = std::make_unique<Handle>(H5Tcreate(H5T_COMPOUND, H5Tget_size(*type)));
    checked(H5Tinsert(*compound, name.c_str(), 0, *type));
    type = std::move(compound);
  }
  return type;
}

void require_readable(hid_t dataset) {
  const Handle creation(H5Dget_create_plist(dataset));
  refuse_other_files(creation);
  require_filters(creation);
}

/// Reads one member of a dataset into the corner of an array of `location.outer`.
void read_member(hid_t dataset, const Location& location, const Names& member, hid_t leaf, void* out) {
  require_readable(dataset);
  const std::unique_ptr<Handle> type = memory_type(location, member, leaf);
  const Handle stored(H5Dget_space(dataset));
  const Shape shape = shape_of(stored);
  if (shape == location.outer) {
    checked(H5Dread(dataset, *type, H5S_ALL, H5S_ALL, H5P_DEFAULT, out));
    return;
  }
  const Lengths outer(location.outer.begin(), location.outer.end());
  const Handle memory(H5Screate_simple(static_cast<int>(outer.size()), outer.data(), nullptr));
  checked(H5Sselect_hyperslab(memory, H5S_SELECT_SET, Lengths(outer.size()).data(), nullptr,
                              Lengths(shape.begin(), shape.end()).data(), nullptr));
  checked(H5Dread(dataset, *type, memory, stored, H5P_DEFAULT, out));
}

/// Only an attempt to read it tells this in constant time.
bool is_written(hid_t dataset, const Lengths& corner) {
  hsize_t size = 0;
  if (H5Dget_chunk_storage_size(dataset, corner.data(), &size) < 0 || size == 0) return false;
  std::string chunk(size, '\0');
  std::uint32_t filters = 0;
  return H5Dread_chunk(dataset, H5P_DEFAULT, corner.data(), &filters, chunk.data()) >= 0;
}

/// Empty unless the dataset is stored in chunks.
Lengths chunk_of(hid_t dataset, const Location& location) {
  const Handle creation(H5Dget_create_plist(dataset));
  Lengths chunk(H5Pget_layout(creation) == H5D_CHUNKED ? location.outer.size() : 0);
  if (!chunk.empty()) checked(H5Pget_chunk(creation, static_cast<int>(chunk.size()), chunk.data()));
  return chunk;
}

/// HDF5 reads zeros where a simulation that was stopped has not written. A fill value that was set is meant.
bool has_unwritten_cells(hid_t dataset, const Location& location) {
  const Handle creation(H5Dget_create_plist(dataset));
  H5D_fill_value_t fill{};
  checked(H5Pfill_value_defined(creation, &fill));
  if (fill == H5D_FILL_VALUE_USER_DEFINED || H5Pget_layout(creation) == H5D_VIRTUAL) return false;
  const Lengths chunk = chunk_of(dataset, location);
  if (chunk.empty()) return H5Dget_storage_size(dataset) == 0;
  hsize_t written = 0;
  hsize_t all = 1;
  checked(H5Dget_num_chunks(dataset, Handle(H5Dget_space(dataset)), &written));
  for (std::size_t axis = 0; axis < chunk.size(); ++axis) all *= (location.outer[axis] + chunk[axis] - 1) / chunk[axis];
  return written < all;
}

void blank_unwritten(hid_t dataset, const Location& location, std::vector<double>& numbers) {
  const Lengths chunk = chunk_of(dataset, location);
  if (chunk.empty()) {
    std::ranges::fill(numbers, missing_value);
    return;
  }
  const Lengths outer(location.outer.begin(), location.outer.end());
  const auto rank = static_cast<int>(outer.size());
  const Handle memory(H5Screate_simple(rank, outer.data(), nullptr));
  const std::vector<double> gap(static_cast<std::size_t>(element_count(location.inner)), missing_value);
  const Handle element(H5Tcreate(H5T_OPAQUE, gap.size() * sizeof(double)));
  Lengths corner(rank);
  Lengths size(rank);
  for (int axis = 0; axis >= 0;) {
    if (!is_written(dataset, corner)) {
      for (int i = 0; i < rank; ++i) size[i] = std::min(chunk[i], outer[i] - corner[i]);
      checked(H5Sselect_hyperslab(memory, H5S_SELECT_SET, corner.data(), nullptr, size.data(), nullptr));
      checked(H5Dfill(gap.data(), element, numbers.data(), element, memory));
    }
    for (axis = rank - 1; axis >= 0 && corner[axis] + chunk[axis] >= outer[axis]; --axis) corner[axis] = 0;
    if (axis >= 0) corner[axis] += chunk[axis];
  }
}

/// Selects `count` elements from number `first` in C order, as the fewest boxes.
void select_range(hid_t space, const Shape& shape, Count first, Count count) {
  const Shape strides = dense_strides(shape, 1);
  checked(H5Sselect_none(space));
  while (count > 0) {
    std::size_t axis = 0;
    while (first % strides[axis] != 0 || strides[axis] > count) ++axis;
    Lengths corner(shape.size());
    Lengths size(shape.begin(), shape.end());
    for (std::size_t i = 0; i <= axis; ++i) {
      corner[i] = first / strides[i] % shape[i];
      size[i] = i < axis ? 1 : std::min<hsize_t>(count / strides[i], shape[i] - corner[i]);
    }
    checked(H5Sselect_hyperslab(space, H5S_SELECT_OR, corner.data(), nullptr, size.data(), nullptr));
    first += static_cast<Count>(size[axis]) * strides[axis];
    count -= static_cast<Count>(size[axis]) * strides[axis];
  }
}

Bytes paged_numbers(const Bytes& bytes, hid_t dataset, const Location& location, const Names& member,
                    double allowance) {
  require_readable(dataset);
  const auto fetch = [bytes, location, member](std::size_t offset, std::size_t size, char* out) {
    const File file(bytes);
    const Handle opened(open_object(file, location.dataset));
    const Handle space(H5Dget_space(opened));
    const hsize_t count = size / sizeof(double);
    select_range(space, location.outer, static_cast<Count>(offset / sizeof(double)), static_cast<Count>(count));
    // HDF5 copies far faster between selections of one shape.
    const auto slice = static_cast<hsize_t>(dense_strides(location.outer, 1).front());
    Lengths shape(location.outer.begin(), location.outer.end());
    shape.front() = count / slice;
    if (count % slice != 0 || offset / sizeof(double) % slice != 0) shape = {count};
    const Handle memory(H5Screate_simple(static_cast<int>(shape.size()), shape.data(), nullptr));
    checked(H5Dread(opened, *memory_type(location, member, H5T_NATIVE_DOUBLE), memory, space, H5P_DEFAULT, out));
  };
  // A page of whole layers of chunks unpacks each chunk once. Failing that, it has whole slices.
  const std::size_t room =
      std::max(Pages::page_size_for(allowance), static_cast<std::size_t>(std::min(allowance, 128e6)) / 64 * 64);
  // Each page opens the file, which takes as long as reading a few hundred kB.
  const std::size_t usual = std::min<std::size_t>(room / 4, 4 << 20) / 64 * 64;
  const std::size_t slice = dense_strides(location.outer, sizeof(double)).front();
  const Lengths chunk = chunk_of(dataset, location);
  const std::size_t layer = slice * (chunk.empty() ? 1 : chunk.front());
  std::size_t page = std::max(layer, usual / layer * layer);
  if (page > room) page = slice > room ? room : room / slice * slice;
  constexpr std::size_t most_pages = 8;
  const std::size_t total = slice * location.outer.front();
  return {.pages = std::make_shared<Pages>(total, page, std::clamp<std::size_t>(room / page, 2, most_pages), fetch)};
}

Array member_numbers(const Bytes& bytes, hid_t dataset, const Location& location, const Names& member,
                     const Reading& reading) {
  Array array{.shape = location.shape()};
  array.strides = dense_strides(array.shape, sizeof(double), location.is_transposed);
  const double size = element_count(array.shape) * sizeof(double);
  const bool has_holes = has_unwritten_cells(dataset, location);
  const bool is_plain =
      !location.outer.empty() && location.inner.empty() && location.outer == shape_of(Handle(H5Dget_space(dataset)));
  if (size > reading.resident_limit && is_plain && !has_holes) {
    array.bytes = paged_numbers(bytes, dataset, location, member, reading.resident_limit);
    return array;
  }
  reading.require_memory(size, "the unpacked data");
  std::vector<double> numbers(static_cast<std::size_t>(element_count(array.shape)), missing_value);
  read_member(dataset, location, member, H5T_NATIVE_DOUBLE, numbers.data());
  if (has_holes) blank_unwritten(dataset, location, numbers);
  array.bytes = bytes_of(std::move(numbers));
  return array;
}

/// What HDF5 puts in cells that were never written. Zero, the usual one, is also an ordinary value.
std::vector<double> fill_value(hid_t dataset) {
  double fill = 0;
  H5Pget_fill_value(Handle(H5Dget_create_plist(dataset)), H5T_NATIVE_DOUBLE, &fill);
  return fill == 0 ? std::vector<double>() : std::vector{fill};
}

/// `read(out)` gives `count` texts of the string type `type`.
template <class Read>
Names texts_of(hid_t type, std::size_t count, const Read& read) {
  Names texts(count);
  if (H5Tis_variable_str(type) > 0) {
    std::vector<char*> pointers(count);
    read(static_cast<void*>(pointers.data()));
    for (std::size_t i = 0; i < count; ++i) {
      const std::unique_ptr<char, herr_t (*)(void*)> text(pointers[i], H5free_memory);
      if (text) texts[i] = text.get();
    }
    return texts;
  }
  const std::size_t width = H5Tget_size(type);
  std::string fields(count * width, '\0');
  read(fields.data());
  for (std::size_t i = 0; i < count; ++i) texts[i] = fields.substr(i * width, width);
  return texts;
}

std::unique_ptr<Handle> member_type(hid_t dataset, const Names& member) {
  auto type = std::make_unique<Handle>(H5Dget_type(dataset));
  for (const std::string& name : member) {
    type = std::make_unique<Handle>(H5Tget_member_type(*type, checked(H5Tget_member_index(*type, name.c_str()))));
  }
  return H5Tget_class(*type) == H5T_ARRAY ? std::make_unique<Handle>(H5Tget_super(*type)) : std::move(type);
}

Attribute read_attribute(hid_t object, const std::string& name) {
  constexpr double most_numbers = 64;
  const Handle opened(H5Aopen(object, name.c_str(), H5P_DEFAULT));
  const Handle type(H5Aget_type(opened));
  const double count = element_count(shape_of(Handle(H5Aget_space(opened))));
  Attribute attribute;
  if (const std::optional<ElementType> element = element_type(type); element && count >= 1 && count <= most_numbers) {
    attribute = {std::vector<double>(static_cast<std::size_t>(count)), *element};
    checked(H5Aread(opened, H5T_NATIVE_DOUBLE, attribute.numbers.data()));
  } else if (H5Tget_class(type) == H5T_STRING && count == 1) {
    attribute.text = unpadded(texts_of(type, 1, [&](void* out) { checked(H5Aread(opened, type, out)); }).front());
  }
  return attribute;
}

}  // namespace

Shape Location::shape() const {
  Shape whole = outer;
  whole.insert(whole.end(), inner.begin(), inner.end());
  if (is_transposed) std::ranges::reverse(whole);
  return whole;
}

Values read_numbers(const Bytes& bytes, const Location& location, const ElementType& stored, const Reading& reading) {
  const File file(bytes);
  const Handle dataset(open_object(file, location.dataset));
  Values values{member_numbers(bytes, dataset, location, location.member, reading), std::nullopt, stored.rounding()};
  if (location.member.empty() && stored.size > 1) values.real.packing.gaps = fill_value(dataset);
  if (!location.imaginary.empty()) {
    Names member = location.member;
    member.back() = location.imaginary;
    values.imaginary = member_numbers(bytes, dataset, location, member, reading);
  }
  return values;
}

Values read_labels(hid_t file, const Location& location, const Shape& shape) {
  const Handle dataset(open_object(file, location.dataset));
  const std::unique_ptr<Handle> type = member_type(dataset, location.member);
  const auto count = static_cast<std::size_t>(element_count(location.shape()));
  Names pieces;
  if (H5Tget_class(*type) == H5T_STRING) {
    pieces = texts_of(*type, count, [&](void* out) { read_member(dataset, location, location.member, *type, out); });
  } else {
    // MATLAB's characters are numbers.
    std::vector<std::uint32_t> codes(count);
    read_member(dataset, location, location.member, H5T_NATIVE_UINT32, codes.data());
    for (const std::uint32_t code : codes) append_character(pieces.emplace_back(), code);
  }
  const std::size_t length = count / static_cast<std::size_t>(element_count(shape));
  return numbered_labels(shape, [&](std::size_t i) {
    std::string label;
    for (std::size_t k = 0; k < length; ++k) label += pieces[i * length + k];
    return valid_utf8(unpadded(label));
  });
}

Attributes read_attributes(hid_t object) {
  Names names;
  const auto collect = [](hid_t, const char* name, const H5A_info_t*, void* found) -> herr_t {
    static_cast<Names*>(found)->emplace_back(name);
    return 0;
  };
  checked(H5Aiterate2(object, H5_INDEX_NAME, H5_ITER_NATIVE, nullptr, collect, &names));
  Attributes attributes;
  for (const std::string& name : names) attributes[name] = read_attribute(object, name);
  return attributes;
}

}  // namespace jetflow::input::hdf5
