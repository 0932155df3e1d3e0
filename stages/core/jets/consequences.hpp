#pragma once

#include <vector>

#include "core/formulas/expression.hpp"
#include "jetflow/jet_space.hpp"

// Equations are expressions in the columns of a jet space.
namespace jetflow {

/// The order of the highest derivative that occurs.
int order_of(const Expression& equation, const JetSpace& space);

/// The equations, and all their total derivatives that `space` has room for.
std::vector<Expression> with_consequences(const std::vector<Expression>& equations, const JetSpace& space);

}  // namespace jetflow
