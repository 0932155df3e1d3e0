#pragma once

#include <vector>

#include "core/formulas/generator_text.hpp"
#include "jetflow/ansatz.hpp"

namespace jetflow::invariants {

/// Independent solutions I of X(I) = 0 for all `fields`, whose coefficients are taken as exact: as many as the fields'
/// orbits leave room for, or those that can be found. The numbers in them have `digits` digits.
std::vector<Expression> invariants_of(const std::vector<VectorField>& fields, const Ansatz& ansatz, int digits);

}  // namespace jetflow::invariants
