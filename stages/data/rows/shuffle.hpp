#pragma once

#include "jetflow/point_cloud.hpp"

namespace jetflow {

/// More rows than this help only against noise, and slowly.
inline constexpr int ample_sample = 400'000;

/// About `most_rows` of the distinct rows, in an order that looks random and depends on their content alone.
PointCloud shuffled_sample(const PointCloud& cloud, int most_rows = ample_sample);

}  // namespace jetflow
