#pragma once

#include <optional>
#include <vector>

#include "jetflow/sampled_jets.hpp"

namespace jetflow {

/// Samples of one solution, one a row.
struct Samples {
  RowMatrix places;
  Matrix values;
  Matrix variances;  ///< What the user's errors and the rounding of the file account for.
};

/// The size of local polynomial fits. What is absent is chosen from the data.
struct LocalFitSize {
  std::optional<int> degree;
  std::optional<int> points;
};

/// Gives these nodes of a grid their values and variances, by moving least squares on the samples. Distances are
/// measured in steps of the grid. A node at which the fit would extrapolate gets an infinite variance.
void resample(const Samples& samples, const std::vector<Index>& nodes, const LocalFitSize& size, Grid& grid);

}  // namespace jetflow
