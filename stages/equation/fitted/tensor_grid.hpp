#pragma once

#include <optional>
#include <vector>

#include "jetflow/point_cloud.hpp"

namespace jetflow {

struct GridAxis {
  Vector nodes;       ///< Ascending.
  bool even = false;  ///< Whether all steps are equal.

  Index size() const { return nodes.size(); }
  double mean_step() const { return (nodes[size() - 1] - nodes[0]) / (size() - 1); }
};

/// One solution at all combinations of the nodes of its axes. Any samples of an ODE's solution are such a grid.
struct TensorGrid {
  std::vector<GridAxis> axes;
  Matrix fields;  ///< One dependent variable a column. The last axis runs fastest.

  Index shortest_axis() const;
};

/// The grid that these rows fill, in whatever order, if they fill one. Repeated points are averaged.
std::optional<TensorGrid> as_tensor_grid(const PointCloud& cloud, const std::vector<Index>& rows);

}  // namespace jetflow
