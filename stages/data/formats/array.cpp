#include "data/formats/array.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstring>
#include <numeric>
#include <utility>

namespace jetflow::input {
namespace {

constexpr Count scan_block = 4096;

/// IEEE 754 binary16.
struct Half {
  std::uint16_t bits;

  explicit operator double() const {
    const int exponent = (bits >> 10) & 31;
    const int fraction = bits & 1023;
    if (exponent == 31) return missing_value;
    const double size = exponent == 0 ? std::ldexp(fraction, -24) : std::ldexp(1024 + fraction, exponent - 25);
    return (bits >> 15) != 0 ? -size : size;
  }
};

/// Evenly spaced elements, and where they go.
struct Line {
  const char* source;
  Count stride;
  Count count;
  double* out;
  Count step;
};

template <class T>
void convert(const Line line, bool swapped) {
  for (Count i = 0; i < line.count; ++i) {
    std::array<char, sizeof(T)> raw{};
    std::memcpy(raw.data(), line.source + i * line.stride, sizeof(T));
    if (swapped) std::ranges::reverse(raw);
    line.out[i * line.step] = static_cast<double>(std::bit_cast<T>(raw));
  }
}

template <class Real, class Integer>
void convert_kind(const Line& line, const ElementType& type) {
  if (type.kind == ElementType::Kind::real) {
    convert<Real>(line, type.swapped);
  } else if (type.kind == ElementType::Kind::integer) {
    convert<Integer>(line, type.swapped);
  } else {
    convert<std::make_unsigned_t<Integer>>(line, type.swapped);
  }
}

void convert_type(const Line& line, const ElementType& type) {
  const bool is_native = type.kind == ElementType::Kind::real && type.size == sizeof(double) && !type.swapped;
  if (is_native && line.stride == type.size && line.step == 1) {
    std::memcpy(line.out, line.source, line.count * sizeof(double));
    return;
  }
  if (type.size == 1) convert_kind<std::int8_t, std::int8_t>(line, type);
  if (type.size == 2) convert_kind<Half, std::int16_t>(line, type);
  if (type.size == 4) convert_kind<float, std::int32_t>(line, type);
  if (type.size == 8) convert_kind<double, std::int64_t>(line, type);
  if (type.size > 8) convert<long double>(line, type.swapped);
}

/// The line starts at `offset` in the pages.
void convert_paged(Pages& pages, Count offset, Line line, const ElementType& type) {
  const auto page_size = static_cast<Count>(pages.page_size);
  while (line.count > 0) {
    const Pages::Page page = pages.page(offset / page_size);
    const std::string_view rest = std::string_view(*page).substr(offset % page_size);
    Line part{&rest.front(), line.stride, line.count, line.out, line.step};
    std::string straddling;
    if (std::ssize(rest) < type.size) {
      straddling = std::string(rest) + pages.page(offset / page_size + 1)->substr(0, type.size);
      part.source = straddling.data();
      part.count = 1;
    } else if (line.stride > 0) {
      part.count = std::min(line.count, (std::ssize(rest) - type.size) / line.stride + 1);
    }
    convert_type(part, type);
    offset += part.count * line.stride;
    line.out += part.count * line.step;
    line.count -= part.count;
  }
}

void blank_gap(double gap, double* out, Count count, Count step) {
  const auto blank = [gap](double& value) { value = value == gap ? missing_value : value; };
  // A loop of fixed length becomes vector code.
  constexpr Count lanes = 8;
  Count i = 0;
  for (; step == 1 && i + lanes <= count; i += lanes) {
    for (Count lane = 0; lane < lanes; ++lane) blank(out[i + lane]);
  }
  for (; i < count; ++i) blank(out[i * step]);
}

void unpack(const Packing& packing, double* out, Count count, Count step) {
  const bool has_range = std::isfinite(packing.lowest) || std::isfinite(packing.highest);
  if (!has_range && packing.scale == 1 && packing.offset == 0 && packing.wrap == 0) {
    for (const double gap : packing.gaps) blank_gap(gap, out, count, step);
    return;
  }
  for (Count i = 0; i < count; ++i) {
    const double stored = out[i * step] + (out[i * step] < 0 ? packing.wrap : 0);
    const bool is_gap =
        stored < packing.lowest || stored > packing.highest || std::ranges::count(packing.gaps, stored) > 0;
    out[i * step] = is_gap ? missing_value : stored * packing.scale + packing.offset;
  }
}

/// Up to `scan_block` elements from number `first`.
std::vector<double> block_at(const Array& array, Count first) {
  std::vector<double> block(std::min(scan_block, array.size() - first));
  array.read(first, std::ssize(block), block.data());
  return block;
}

}  // namespace

Count Array::size() const { return static_cast<Count>(element_count(shape)); }

Array Array::slice(int axis, Count position) const {
  Array part = *this;
  part.start += position * strides[axis];
  part.shape.erase(part.shape.begin() + axis);
  part.strides.erase(part.strides.begin() + axis);
  return part;
}

std::vector<int> Array::storage_order() const {
  std::vector<int> order(shape.size());
  std::iota(order.begin(), order.end(), 0);
  // Along an axis of stride zero the same bytes are used again, which is best done at once.
  std::ranges::sort(order, {}, [&](int axis) { return std::pair(-strides[axis], axis); });
  return order;
}

Array Array::transposed(const std::vector<int>& order) const {
  Array result = *this;
  for (int axis = 0; axis < rank(); ++axis) {
    result.shape[axis] = shape[order[axis]];
    result.strides[axis] = strides[order[axis]];
  }
  return result;
}

void Array::read(Count first, Count count, double* out, Count step) const {
  const Count length = shape.empty() ? 1 : shape.back();
  const Count stride = shape.empty() ? 0 : strides.back();
  for (Count done = 0; done < count;) {
    Count offset = start;
    Count rest = first + done;
    for (int axis = rank() - 1; axis >= 0; --axis) {
      offset += rest % shape[axis] * strides[axis];
      rest /= shape[axis];
    }
    const Count run = std::min(count - done, length - (first + done) % length);
    if (bytes.pages) {
      convert_paged(*bytes.pages, offset, {nullptr, stride, run, out + done * step, step}, type);
    } else {
      convert_type({&bytes.view[offset], stride, run, out + done * step, step}, type);
    }
    done += run;
  }
  unpack(packing, out, count, step);
}

std::vector<double> Array::values() const {
  std::vector<double> all(size());
  read(0, size(), all.data());
  return all;
}

std::string shape_text(const Shape& shape) {
  std::string text;
  for (const Count length : shape) text += (text.empty() ? "" : "×") + std::to_string(length);
  return text.empty() ? "1" : text;
}

Shape squeezed(Shape shape) {
  std::erase(shape, 1);
  return shape;
}

Extent extent_of(const Array& unordered) {
  const Array array = unordered.transposed(unordered.storage_order());
  Extent extent;
  for (Count first = 0; first < array.size(); first += scan_block) {
    for (const double value : block_at(array, first)) {
      if (!std::isfinite(value)) continue;
      ++extent.count;
      extent.lowest = std::min(extent.lowest, value);
      extent.highest = std::max(extent.highest, value);
      extent.sum += value;
    }
  }
  return extent;
}

bool varies_along(const Array& array, int axis) {
  if (array.strides[axis] == 0) return false;
  Array here = array;
  --here.shape[axis];
  here = here.transposed(here.storage_order());
  Array next = here;
  next.start += array.strides[axis];
  const auto agree = [](double a, double b) { return a == b || std::isnan(a) || std::isnan(b); };
  for (Count first = 0; first < here.size(); first += scan_block) {
    if (!std::ranges::equal(block_at(here, first), block_at(next, first), agree)) return true;
  }
  return false;
}

bool is_scattered(const Array& array) {
  if (array.shape.empty()) return false;
  std::vector<double> line = block_at(array, 0);
  line.resize(std::min(std::ssize(line), array.shape.back()));
  Count turns = 0;
  for (std::size_t i = 2; i < line.size(); ++i) {
    if ((line[i] - line[i - 1]) * (line[i - 1] - line[i - 2]) < 0) ++turns;
  }
  // Random values turn at two points in three, and a line of a mesh a few times in all.
  return turns > std::max<Count>(4, std::ssize(line) / 3);
}

}  // namespace jetflow::input
