#pragma once

#include <optional>
#include <vector>

#include "core/symbolic/simplifier.hpp"

// Equations are formulas that equal zero. Of several solutions, that with the principal roots is taken.
namespace jetflow::symbolic {

/// The unknown in the other variables, if it occurs in one way only: in a linear or quadratic formula, or within
/// powers, exponentials, logarithms and angles of one.
std::optional<Expression> isolated(const Expression& equation, int unknown, Simplifier& simplify);

/// The value of each of as many unknowns as equations, if they can be isolated and eliminated one after another. For
/// linear equations this is Gauss–Jordan elimination.
std::optional<std::vector<Expression>> solved(std::vector<Expression> equations, const std::vector<int>& unknowns,
                                              Simplifier& simplify);

}  // namespace jetflow::symbolic
