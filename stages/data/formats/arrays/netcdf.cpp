#include "data/formats/arrays/netcdf.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>

#include "data/formats/labels.hpp"
#include "support/unicode.hpp"

namespace jetflow::input {
namespace {

constexpr Count netcdf_text = 2;

Count padded(Count size) { return (size + 3) / 4 * 4; }

struct NetcdfDimension {
  std::string name;
  Count length = 0;  ///< Zero for the one along which records are appended.
};

struct NetcdfEntry {
  std::string name;
  Names axes;
  Attributes attributes;
  Array array;
  bool is_text = false;
  bool has_records = false;
};

/// Reads the header, in the order of the grammar in the NetCDF User's Guide.
class NetcdfHeader {
 public:
  explicit NetcdfHeader(const Bytes& bytes) : bytes_(bytes), version_(bytes.view[3]) {
    records_ = count();
    for_each_item([&] { dimensions_.push_back({name(), count()}); });
    attributes();
    for_each_item([&] { entries.push_back(entry()); });
  }

  std::vector<NetcdfEntry> entries;

 private:
  /// Passes `size` bytes and their padding, and returns where they start.
  Count pass(double size) {
    if (size > static_cast<double>(std::ssize(bytes_.view) - position_)) {
      refuse("the NetCDF header is damaged or cut short at byte {}", position_);
    }
    return std::exchange(position_, position_ + padded(static_cast<Count>(size)));
  }

  Count integer(int size) {
    std::uint64_t value = 0;
    for (const unsigned char byte : bytes_.view.substr(pass(size), size)) value = value << 8 | byte;
    if (value >> 62 != 0) refuse("the NetCDF header is damaged before byte {}", position_);
    return static_cast<Count>(value);
  }

  Count count() { return integer(version_ == 5 ? 8 : 4); }

  std::string name() {
    const Count size = count();
    return valid_utf8(bytes_.view.substr(pass(static_cast<double>(size)), size));
  }

  void for_each_item(const std::function<void()>& item) {
    integer(4);  // The list's tag.
    for (Count left = count(); left > 0; --left) item();
  }

  static ElementType element_type(Count code) {
    using Kind = ElementType::Kind;
    static constexpr std::array<int, 11> sizes{1, 1, 2, 4, 4, 8, 1, 2, 4, 8, 8};
    if (code < 1 || code > std::ssize(sizes)) refuse("the NetCDF header has the unknown type {}", code);
    const Kind whole = code < 5 || code == 10 ? Kind::integer : Kind::natural;
    return {code == 5 || code == 6 ? Kind::real : whole, sizes[code - 1], std::endian::native == std::endian::little};
  }

  Attributes attributes() {
    Attributes all;
    for_each_item([&] {
      const std::string key = name();
      const Count code = integer(4);
      const ElementType type = element_type(code);
      const Count size = count();
      const Count start = pass(element_count({size, type.size}));
      constexpr Count most_needed = 16;
      if (code == netcdf_text) {
        all[key].text = unpadded(bytes_.view.substr(start, size));
      } else {
        all[key] = {Array{bytes_, start, type, {std::min(size, most_needed)}, {type.size}}.values(), type};
      }
    });
    return all;
  }

  NetcdfEntry entry() {
    NetcdfEntry result{name()};
    Shape& shape = result.array.shape;
    for (Count left = count(); left > 0; --left) {
      const Count number = count();
      if (number >= std::ssize(dimensions_) || shape.size() == limits::axes) {
        refuse("{} has an unknown dimension, or more than {}", excerpt(result.name), limits::axes);
      }
      const NetcdfDimension& dimension = dimensions_[number];
      const bool is_record_axis = shape.empty() && dimension.length == 0;
      result.has_records = result.has_records || is_record_axis;
      result.axes.push_back(dimension.name);
      shape.push_back(is_record_axis ? records_ : dimension.length);
    }
    result.attributes = attributes();
    const Count code = integer(4);
    result.is_text = code == netcdf_text;
    result.array.type = element_type(code);
    count();  // The size, which overflows for large arrays.
    result.array.start = integer(version_ == 1 ? 4 : 8);
    result.array.bytes = bytes_;
    return result;
  }

  Bytes bytes_;
  int version_;
  Count position_ = 4;
  Count records_ = 0;
  std::vector<NetcdfDimension> dimensions_;
};

/// The bytes that lie side by side: all of an array, or its part of one record.
double block_size(const NetcdfEntry& entry) {
  const Shape& shape = entry.array.shape;
  return element_count({shape.begin() + (entry.has_records ? 1 : 0), shape.end()}) * entry.array.type.size;
}

/// A record holds a padded block of each variable that grows. A lone one is not padded.
double record_size(const std::vector<NetcdfEntry>& entries) {
  const bool is_padded = std::ranges::count_if(entries, &NetcdfEntry::has_records) > 1;
  double size = 0;
  for (const NetcdfEntry& entry : entries) {
    if (entry.has_records) size += is_padded ? 4 * std::ceil(block_size(entry) / 4) : block_size(entry);
  }
  return size;
}

Values netcdf_labels(const Array& characters, const Shape& shape) {
  std::vector<double> codes(characters.rank() > 0 ? characters.shape.back() : 1);
  return numbered_labels(shape, [&](Count i) {
    characters.read(i * std::ssize(codes), std::ssize(codes), codes.data());
    std::string label;
    for (const double code : codes) label += static_cast<char>(static_cast<int>(code));
    return valid_utf8(unpadded(label));
  });
}

Variable netcdf_variable(NetcdfEntry entry, double record) {
  Array& array = entry.array;
  Variable variable{entry.name, Variable::Kind::other, entry.is_text ? "text" : "empty", array.shape, entry.axes};
  if (element_count(array.shape) == 0) return variable;
  const double later_records = entry.has_records ? static_cast<double>(array.shape[0] - 1) : 0;
  const double end = static_cast<double>(array.start) + later_records * record + block_size(entry);
  if (end > static_cast<double>(array.bytes.size())) {
    refuse("{} should end at byte {:.0f} of {}: the file is cut short", excerpt(entry.name), end, array.bytes.size());
  }
  array.strides = dense_strides(array.shape, array.type.size);
  if (later_records > 0) array.strides[0] = static_cast<Count>(record);
  if (entry.is_text) {
    // The last axis runs along the characters of each label.
    if (array.rank() > 0) variable.shape.pop_back();
    if (array.rank() > 0) variable.axes.pop_back();
    variable.load_labels = [array, shape = variable.shape] { return netcdf_labels(array, shape); };
    return variable;
  }
  // NetCDF leaves this in integer cells that were never written.
  if (array.type.kind == ElementType::Kind::integer && array.type.size > 1 &&
      !entry.attributes.contains("_FillValue")) {
    array.packing.gaps = {1 - std::ldexp(1, 8 * array.type.size - 1)};
  }
  variable.kind = Variable::Kind::number;
  variable.type = array.type.name();
  variable.stored = array.type;
  variable.attributes = std::move(entry.attributes);
  variable.load = [array] { return Values{array, std::nullopt, array.type.rounding()}; };
  return variable;
}

}  // namespace

bool is_classic_netcdf(std::string_view content) {
  return content.starts_with("CDF\x01") || content.starts_with("CDF\x02") || content.starts_with("CDF\x05");
}

std::vector<Variable> netcdf_variables(const Bytes& bytes) {
  NetcdfHeader header(bytes);
  const double record = record_size(header.entries);
  std::vector<Variable> variables;
  variables.reserve(header.entries.size());
  for (NetcdfEntry& entry : header.entries) variables.push_back(netcdf_variable(std::move(entry), record));
  return variables;
}

}  // namespace jetflow::input
