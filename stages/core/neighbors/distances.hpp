#pragma once

#include <cstddef>

namespace jetflow {

/// The kernels below read and write whole vectors, so their arrays need this much room past the last point.
inline constexpr std::ptrdiff_t distance_padding = 32;

/// Points stored coordinate by coordinate.
struct PointColumns {
  const double* data;
  std::ptrdiff_t size;
  std::ptrdiff_t dimension;
  std::ptrdiff_t stride;  ///< From one coordinate to the next.
};

/// The squared distance from each of the points to the one at `position` among them.
void squared_distances_to_point(const PointColumns& points, std::ptrdiff_t position, double* distances);

/// The squared distance from each of the points to the box with the corners `low` and `high`.
void squared_distances_to_box(const PointColumns& points, const double* low, const double* high, double* distances);

}  // namespace jetflow
