#pragma once

#include <cmath>
#include <cstdint>
#include <numeric>
#include <random>
#include <vector>

#include "core/neighbors/all_nearest.hpp"
#include "jetflow/stencils.hpp"

namespace jetflow {

/// Random points of a smooth graph over the unit cube: `dimension` coordinates, and then functions of them.
inline RowMatrix graph_samples(Index size, int dimension, int ambient) {
  std::mt19937_64 engine(size);
  std::uniform_real_distribution<double> uniform;
  RowMatrix points(size, ambient);
  for (Index i = 0; i < size; ++i) {
    for (int c = 0; c < dimension; ++c) points(i, c) = uniform(engine);
    for (int c = dimension; c < ambient; ++c) {
      double phase = c;
      for (int k = 0; k < dimension; ++k) phase += std::cos(c * (k + 1)) * points(i, k);
      points(i, c) = std::sin(phase);
    }
  }
  return points;
}

inline SpatialTree tree_of_all(const RowMatrix& points) {
  std::vector<std::int32_t> rows(points.rows());
  std::iota(rows.begin(), rows.end(), 0);
  return {points, rows};
}

inline Stencils nearest_stencils(const RowMatrix& points, Index count) {
  Stencils stencils;
  stencils.rows.resize(count * points.rows());
  stencils.starts.setLinSpaced(points.rows() + 1, 0, stencils.rows.size());
  all_nearest(tree_of_all(points), count, stencils.rows.data(), [](Index /*done*/) {});
  return stencils;
}

}  // namespace jetflow
