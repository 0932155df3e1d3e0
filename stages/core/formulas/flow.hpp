#pragma once

#include "core/formulas/generator_text.hpp"
#include "jetflow/matrix.hpp"

namespace jetflow {

/// exp(amount · field) of each row, to about 12 digits. Columns past the field's own stay as they are. A row that
/// leaves the field's domain, or runs off to infinity, becomes NaN.
RowMatrix flow(const VectorField& field, RowMatrix points, double amount);

}  // namespace jetflow
