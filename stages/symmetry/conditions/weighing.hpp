#pragma once

#include "jetflow/conditions.hpp"
#include "jetflow/context.hpp"
#include "manifold/patches/atlas.hpp"

namespace jetflow {

/// The invariance condition on all patches, by generalised least squares. The weights suit the fields `suspected`,
/// in working coefficients and one a column. With none, they are iterated to suit the best fields that they find.
Conditions weighted_conditions(const Atlas& atlas, const Ansatz& ansatz, const Matrix& suspected = {});

/// An upper estimate of the bytes that this takes.
double weighing_memory(const Atlas& atlas, const Ansatz& ansatz);

}  // namespace jetflow
