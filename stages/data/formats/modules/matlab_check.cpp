#include "data/formats/modules/matlab_check.hpp"

#define ZLIB_CONST
#include <matio.h>
#include <zlib.h>

#include <algorithm>
#include <vector>

#include "data/formats/reading.hpp"

namespace jetflow::input {
namespace {

constexpr std::size_t header_size = 128;
constexpr std::size_t tag_size = 8;

struct MatElement {
  std::size_t type = 0;
  std::size_t size = 0;
  std::string_view data;  ///< As much of it as there is.
};

std::string inflated_start(std::string_view packed) {
  std::string start(4096, '\0');
  uLongf size = start.size();
  uncompress(reinterpret_cast<Bytef*>(start.data()), &size, reinterpret_cast<const Bytef*>(packed.data()),
             packed.size());
  start.resize(size);
  return start;
}

class MatTags {
 public:
  explicit MatTags(bool is_big_endian) : is_big_endian_(is_big_endian) {}

  /// Removes one element from `rest`, which holds at least its tag.
  MatElement take_element(std::string_view& rest) const {
    const std::size_t first = word(rest);
    const bool is_small = first >> 16 != 0;  // Up to four bytes share the tag.
    MatElement element{first & 0xFFFF, is_small ? first >> 16 : word(rest.substr(4))};
    element.data = rest.substr(is_small ? 4 : tag_size, element.size);
    const std::size_t padded = element.type == MAT_T_COMPRESSED ? element.size : (element.size + 7) / 8 * 8;
    rest.remove_prefix(std::min(rest.size(), tag_size + (is_small ? 0 : padded)));
    return element;
  }

  void check(const MatElement& element, int depth) const {
    if (depth > limits::nesting) refuse("structures are nested more than {} deep", limits::nesting);
    if (element.type != MAT_T_MATRIX && element.type != MAT_T_COMPRESSED) return;
    const std::string inflated = element.type == MAT_T_COMPRESSED ? inflated_start(element.data) : "";
    std::vector<MatElement> parts;
    for (std::string_view rest = element.type == MAT_T_MATRIX ? element.data : inflated; rest.size() >= tag_size;) {
      const MatElement part = take_element(rest);
      check(part, depth + 1);
      if (parts.size() < 5) parts.push_back(part);
    }
    if (element.type == MAT_T_MATRIX) check_numbers(parts);
  }

 private:
  std::size_t word(std::string_view bytes) const {
    std::size_t value = 0;
    for (int i = 0; i < 4; ++i) value = value << 8 | static_cast<unsigned char>(bytes[is_big_endian_ ? i : 3 - i]);
    return value;
  }

  /// The parts of a numeric array are its class, its shape, its name, and its real and imaginary numbers.
  void check_numbers(const std::vector<MatElement>& parts) const {
    const std::size_t kind = parts.size() > 3 && parts[0].data.size() >= 4 ? word(parts[0].data) & 0xFF : 0;
    if (kind < MAT_C_DOUBLE || kind > MAT_C_UINT64) return;
    double count = 1;
    for (std::string_view shape = parts[1].data; shape.size() >= 4; shape.remove_prefix(4)) {
      count *= static_cast<double>(word(shape));
    }
    for (std::size_t i = 3; i < parts.size(); ++i) {
      const std::size_t size = parts[i].type <= MAT_T_UINT64 ? Mat_SizeOf(static_cast<matio_types>(parts[i].type)) : 0;
      if (count * static_cast<double>(size) == static_cast<double>(parts[i].size)) continue;
      refuse("the MATLAB file is damaged: an array claims {:.0f} numbers of {} bytes, but has {} bytes", count, size,
             parts[i].size);
    }
  }

  bool is_big_endian_;
};

}  // namespace

void require_consistent_matlab(std::string_view content) {
  const MatTags tags(content[header_size - 2] == 'M');
  for (std::string_view rest = content.substr(header_size); rest.find_first_not_of('\0') != std::string_view::npos;) {
    const MatElement element = rest.size() >= tag_size ? tags.take_element(rest) : MatElement{.size = tag_size};
    if (element.data.size() < element.size) {
      refuse("the file is cut short: its {} bytes end within a variable", content.size());
    }
    tags.check(element, 0);
  }
}

}  // namespace jetflow::input
