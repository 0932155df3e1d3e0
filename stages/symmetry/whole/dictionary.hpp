#pragma once

#include <vector>

#include "equation/typed/equation_system.hpp"

namespace jetflow::exact {

/// Functions of x and u that an equation suggests for its generators, in groups to be tried together: powers of its
/// factors and denominators, its roots, exponentials and sines, and logarithms.
std::vector<std::vector<Expression>> suggested_factors(const EquationSystem& system);

}  // namespace jetflow::exact
