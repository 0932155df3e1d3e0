#pragma once

#include <cstddef>
#include <cstdint>
#include <limits>
#include <string>
#include <utility>
#include <vector>

#include "data/formats/bytes.hpp"
#include "jetflow/rounding.hpp"

namespace jetflow::input {

using Count = std::ptrdiff_t;
using Shape = std::vector<Count>;

inline constexpr double missing_value = std::numeric_limits<double>::quiet_NaN();

struct ElementType {
  enum class Kind : std::uint8_t { real, integer, natural };

  Kind kind = Kind::real;
  int size = sizeof(double);
  bool swapped = false;  ///< In the other byte order than this machine's.

  /// "float64", "uint8".
  std::string name() const {
    const char* const whole = kind == Kind::integer ? "int" : "uint";
    return (kind == Kind::real ? "float" : whole) + std::to_string(8 * size);
  }

  Rounding rounding() const {
    if (kind != Kind::real) return {0.5, 0};
    if (size == 2) return {0x1p-25, 0x1p-11};
    return {0, size == 4 ? 0x1p-24 : 0};
  }
};

/// A stored number s means s·scale + offset, unless it marks a gap. First, `wrap` is added to a negative one.
struct Packing {
  double scale = 1;
  double offset = 0;
  double wrap = 0;
  std::vector<double> gaps;
  double lowest = -std::numeric_limits<double>::infinity();
  double highest = std::numeric_limits<double>::infinity();
};

/// A view of numbers of any type and layout. Transposing, slicing and repeating only change the strides.
struct Array {
  Bytes bytes;
  Count start = 0;  ///< In bytes, as are the strides.
  ElementType type;
  Shape shape;
  Shape strides;
  Packing packing;

  Count size() const;
  int rank() const { return static_cast<int>(shape.size()); }

  /// The elements at `position` on one axis.
  Array slice(int axis, Count position) const;

  /// The axes, from the one that runs slowest in storage to the fastest.
  std::vector<int> storage_order() const;

  /// Axis i of the result is axis `order[i]` of this.
  Array transposed(const std::vector<int>& order) const;

  /// Writes `count` elements, from number `first` in C order, to out[0], out[step], …. A gap becomes NaN.
  void read(Count first, Count count, double* out, Count step = 1) const;

  std::vector<double> values() const;
};

/// The strides of elements that lie side by side, with the last axis or, in Fortran order, the first running fastest.
inline Shape dense_strides(const Shape& shape, Count element_size, bool fortran_order = false) {
  Shape strides(shape.size());
  for (std::size_t i = 0; i < shape.size(); ++i) {
    const std::size_t axis = fortran_order ? i : shape.size() - 1 - i;
    strides[axis] = element_size;
    element_size *= shape[axis];
  }
  return strides;
}

/// The number of elements, as a double so that no header can make it overflow.
inline double element_count(const Shape& shape) {
  double count = 1;
  for (const Count length : shape) count *= static_cast<double>(length);
  return count;
}

inline Array array_of(std::vector<double> values, const Shape& shape) {
  return {bytes_of(std::move(values)), 0, {}, shape, dense_strides(shape, sizeof(double))};
}

inline Array array_of(std::vector<double> values) {
  const Shape shape{std::ssize(values)};
  return array_of(std::move(values), shape);
}

/// "256×101".
std::string shape_text(const Shape& shape);

/// Without the axes of length one.
Shape squeezed(Shape shape);

/// The finite values of an array, in brief.
struct Extent {
  Count count = 0;
  double lowest = std::numeric_limits<double>::infinity();
  double highest = -std::numeric_limits<double>::infinity();
  double sum = 0;
};

Extent extent_of(const Array& unordered);

bool varies_along(const Array& array, int axis);

/// Whether the values jump about along the last axis, as in a list of random points and unlike on any mesh.
bool is_scattered(const Array& array);

}  // namespace jetflow::input
