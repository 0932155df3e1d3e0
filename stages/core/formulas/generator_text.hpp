#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "core/formulas/expression.hpp"

namespace jetflow {

/// A vector field: its component along each variable.
using VectorField = std::vector<Expression>;

/// Reads `2*t*d_t + x*d_x - u*d_u`, or a field as results print it: `t² ∂t + tx ∂x`. The text may also combine
/// `known` fields, which it calls X1, X2, ….
VectorField parse_generator(std::string_view text, const std::vector<std::string>& variables,
                            const std::vector<VectorField>& known = {});

}  // namespace jetflow
