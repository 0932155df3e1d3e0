#pragma once

#include "jetflow/point_cloud.hpp"
#include "support/ranks.hpp"

namespace jetflow {

/// Moves the rows between the ranks, so that each has one cell of a k-d tree, with about as many rows as the others.
/// The cuts are across the independent variables, or in a bare cloud across any. `cloud.samples` counts all ranks'
/// rows.
void deal_cells(Ranks& ranks, PointCloud& cloud);

}  // namespace jetflow
