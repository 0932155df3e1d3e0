#pragma once

#include <optional>

#include "jetflow/matrix.hpp"

namespace jetflow {

/// The lowest dimension from `lowest` to `highest` in which a cubic surface fits the neighbourhoods of a fair share of
/// the points. Unlike a gap in the singular values, this tells a thin direction of the set from its curvature.
std::optional<int> local_dimension(const RowMatrix& points, int lowest, int highest);

}  // namespace jetflow
