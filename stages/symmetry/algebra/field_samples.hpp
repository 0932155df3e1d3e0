#pragma once

#include <vector>

#include "core/formulas/expression.hpp"
#include "jetflow/matrix.hpp"

namespace jetflow {

/// The values of fields at points, each component in units of its direction's scale. Component i at point p is in
/// row i·(number of points) + p, and each field has a column.
/// `functions` are a working basis or its derivatives, and `working` has the fields' working coefficients.
Matrix sample_fields(const std::vector<Expression>& functions, const Matrix& working, const RowMatrix& points);

}  // namespace jetflow
