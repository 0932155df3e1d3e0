#pragma once

#include <vector>

#include "core/exact/budget.hpp"
#include "equation/typed/equation_system.hpp"

namespace jetflow::exact {

/// The equations of at most the system's order that follow from it only by way of higher derivatives, such as the
/// Poisson equation for the pressure of a fluid. They are sought up to twice that order, as far as the limit on jet
/// coordinates allows. Throws UserError when one shows that there is no solution, and NoExactPoint or OverBudget when
/// the search fails. Symbols may be added to the system.
std::vector<Expression> integrability_conditions(EquationSystem& system, Budget& budget);

}  // namespace jetflow::exact
