#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "jetflow/point_cloud.hpp"

namespace jetflow {

/// The rows of each run, ascending.
std::vector<std::vector<std::int32_t>> rows_of_runs(const PointCloud& cloud);

/// The rows that repeat no earlier row of their run, ascending.
std::vector<std::int32_t> distinct_rows(const PointCloud& cloud);

/// All that describes the given rows of `cloud`, but with other `points`.
PointCloud with_points(const PointCloud& cloud, std::span<const std::int32_t> rows, RowMatrix points);

PointCloud subset(const PointCloud& cloud, std::span<const std::int32_t> rows);

}  // namespace jetflow
