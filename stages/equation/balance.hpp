#pragma once

#include <vector>

#include "expression/expression.hpp"
#include "jetflow/jet_space.hpp"
#include "jetflow/matrix.hpp"

namespace jetflow {

/// A size for each of x and u at which the terms of every sum are most nearly equal and the arguments of functions
/// are near 1. Sampled there, no term of an equation hides in the round-off of another.
Vector balanced_sizes(const std::vector<Expression>& equations, const JetSpace& space);

/// The sizes of all columns of `space` that follow from those of x and u: u_J has u / x^J.
Vector jet_sizes(const Vector& sizes, const JetSpace& space);

}  // namespace jetflow
