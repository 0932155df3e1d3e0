#pragma once

#include <optional>

#include "jetflow/matrix.hpp"

namespace jetflow {

/// The dimension, from `lowest` to `highest`, in which the points' neighbourhoods determine a cubic surface that fits
/// them. Unlike a gap in the singular values, this tells a thin direction of the set from its curvature. A surface
/// fits when it misses the points by less than `misfit` times their spread.
std::optional<int> local_dimension(RowMatrix points, int lowest, int highest, double misfit);

}  // namespace jetflow
