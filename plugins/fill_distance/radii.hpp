#pragma once

#include <vector>

#include "run.hpp"

namespace fill_distance {

/// For each point, the radius of the largest empty ball near it. Balls are looked for between each point and its
/// `horizon` nearest.
std::vector<double> local_fill_distances(const Run& run, Index horizon);

/// What a stencil has to support.
struct Fit {
  int dimension = 0;
  int degree = 0;
  Index fewest = 0;  ///< Points in a stencil.
  Index most = 0;    ///< A stencil stops growing at this size.

  /// The columns over which the points are a graph. Empty when none are known.
  std::vector<Index> graph_columns;
};

/// `radius`, grown until the points within it determine the slope of a fit at `centre`.
double well_posed_radius(const Run& run, Index centre, double radius, const Fit& fit);

}  // namespace fill_distance
