#pragma once

#include <string>

#include "jetflow/evidence.hpp"
#include "symmetry/algebra/tidy_field.hpp"

namespace jetflow {

/// The usual name of a field, such as `rotation` or `translation and scaling`. Empty when it has none.
std::string kind_of(const TidyField& field, const WorkingBasis& basis, const JetSpace& space);

/// Whether the field is f(x) ∂u, which adds a fixed function to every solution.
bool adds_fixed_function(const TidyField& field, const WorkingBasis& basis, const JetSpace& space);

/// Whether the evidence has equations, and all are linear in the dependent variables and their derivatives.
bool has_linear_equations(const Evidence& evidence);

}  // namespace jetflow
