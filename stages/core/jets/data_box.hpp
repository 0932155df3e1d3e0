#pragma once

#include "jetflow/ansatz.hpp"
#include "jetflow/matrix.hpp"

namespace jetflow {

/// A few thousand rows of `points`, spread over all of them, with only their first `columns` columns.
RowMatrix spread_rows(const RowMatrix& points, Index columns);

/// Sets the ansatz's centre and scale to the box that holds `points`, which has a column for each variable.
/// The outermost hundredth on each side is left out, so that outliers do not stretch the box.
void fit_box(Ansatz& ansatz, const RowMatrix& points);

}  // namespace jetflow
