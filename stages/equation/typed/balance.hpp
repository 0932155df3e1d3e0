#pragma once

#include <vector>

#include "core/formulas/expression.hpp"
#include "jetflow/jet_space.hpp"
#include "jetflow/matrix.hpp"

namespace jetflow {

/// Where to sample equations so that no term hides in the round-off of another. Both have an entry for each of x and u.
struct Balance {
  Vector centres;  ///< c for a variable that occurs only as v − c, and otherwise 0.
  Vector sizes;    ///< At these, the terms of every sum are most nearly equal, and the arguments of functions near 1.
};

Balance balance(const std::vector<Expression>& equations, const JetSpace& space);

/// The sizes of all columns of `space` that follow from those of x and u: u_J has u / x^J.
Vector jet_sizes(const Vector& sizes, const JetSpace& space);

}  // namespace jetflow
