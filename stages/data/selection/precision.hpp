#pragma once

#include "jetflow/point_cloud.hpp"

namespace jetflow::input {

/// Corrects what the storage says about a column's rounding, by a look at the values. Coordinates that fill a grid
/// of round numbers are exact, however few digits they have. Single precision stays single when saved as more.
Rounding refined_rounding(const RowMatrix& points, Index column, bool is_coordinate, Rounding stored);

}  // namespace jetflow::input
