#pragma once

#include <vector>

#include "jetflow/point_cloud.hpp"
#include "manifold/grids/resampling.hpp"

namespace jetflow {

/// A derivative and its error take at least so many values on an axis.
inline constexpr Index shortest_axis = 5;

struct Gridding {
  std::vector<Grid> grids;
  Index short_runs = 0;       ///< Left out.
  Index resampled_nodes = 0;  ///< Those that had no sample of their own.
  Index rows_per_stamp = 1;   ///< The most that were spread out from one time stamp.
};

/// Puts each solution on a grid: its own, where its samples fill most of one, and otherwise an even one.
/// A solution is a run at one value of the parameters.
Gridding put_on_grids(const PointCloud& cloud, const LocalFitSize& size, double significance);

}  // namespace jetflow
