#pragma once

#include <vector>

#include "core/formulas/program.hpp"
#include "jetflow/fitted_equation.hpp"
#include "jetflow/normals.hpp"

namespace jetflow {

/// The manifold of a system of fitted laws and their consequences, sampled at fixed generic points.
class LawManifold {
 public:
  /// Takes rival number `choice[k]` of each equation k.
  LawManifold(const FittedEquation& laws, const std::vector<std::size_t>& choice);

  Index size() const { return points_.rows(); }
  Index constants() const { return deviations_.cols(); }
  int codimension() const { return static_cast<int>(weights_.cols()); }

  /// With the constants off by `error`, in standard deviations. Any number of threads may call this at once.
  NormalBlock normals(const Vector& error, Index first, Index count) const;

 private:
  void keep_regular_points(const FittedEquation& laws);

  Index dimension_;
  RowMatrix points_;
  Vector constants_;
  Matrix deviations_;
  std::vector<Index> solved_;  ///< The columns that the laws determine.
  Program values_;             ///< Of those columns, in the jet columns and then the constants.
  Program gradients_;          ///< Of each equation.
  Matrix weights_;             ///< Of each normal at each point.
};

/// Raises each law's `errors_nearby` to how far its rivals part from it on the best system's manifold: the largest
/// median difference of their right sides, over the median size of its own. Terms that cancel on the data make that
/// large.
void allow_for_rivals(FittedEquation& laws);

}  // namespace jetflow
