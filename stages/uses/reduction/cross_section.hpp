#pragma once

#include <optional>
#include <vector>

#include "core/formulas/generator_text.hpp"
#include "uses/reduction/change_of_variables.hpp"

namespace jetflow::reduction {

/// The number of operations in the equations, where signs and numerical factors are free.
double total_length(const std::vector<Expression>& equations);

/// The equations in the new variables alone. The flow maps them to themselves, so it is enough to write them on a
/// cross-section, where one old variable is fixed and the invariants give the others. Of the sections that pass a
/// numerical check, that with the shortest equations is taken. `residual` is that of the field as a symmetry.
std::optional<EquationSystem> reduced_system(const ChangeOfVariables& change, const VectorField& field,
                                             double residual);

}  // namespace jetflow::reduction
