#include "data/selection/thinning.hpp"

#include <algorithm>
#include <cmath>

namespace jetflow::input {
namespace {

Count prime_from(Count number) {
  for (Count divisor = 2; divisor * divisor <= number; ++divisor) {
    if (number % divisor == 0) return prime_from(number + 1);
  }
  return number;
}

Shape thinning_steps(const Shape& shape, double share) {
  // A list may be a grid that was written out row by row. A prime step does not fall in with its rows.
  if (shape.size() == 1) return {prime_from(static_cast<Count>(std::ceil(1 / share)))};
  Shape steps(shape.size(), 1);
  Shape lengths = shape;
  while (element_count(lengths) > std::max(1.0, share * element_count(shape))) {
    const auto axis = std::ranges::max_element(lengths) - lengths.begin();
    lengths[axis] = (shape[axis] - 1) / ++steps[axis] + 1;
  }
  return steps;
}

}  // namespace

void thin_sheet(Sheet& sheet, double share) {
  const Shape steps = thinning_steps(sheet.members.front().values.real.shape, share);
  for (Member& member : sheet.members) {
    Array& array = member.values.real;
    for (int axis = 0; axis < array.rank(); ++axis) {
      array.shape[axis] = (array.shape[axis] - 1) / steps[axis] + 1;
      array.strides[axis] *= steps[axis];
    }
  }
}

}  // namespace jetflow::input
