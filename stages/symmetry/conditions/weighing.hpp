#pragma once

#include "jetflow/conditions.hpp"
#include "jetflow/context.hpp"
#include "jetflow/normals.hpp"

namespace jetflow {

/// The invariance condition on the patches of the normals, by generalised least squares. The weights suit the fields
/// `suspected`, in working coefficients and one a column. With none, they are iterated to suit the best fields that
/// they find. Normals that have no patches count each alone, with the weight of their length.
Conditions weighted_conditions(const Normals& normals, const Ansatz& ansatz, const Matrix& suspected = {});

/// Refuses, with what would help, unless an upper estimate of the memory that this takes is available.
void require_weighing_memory(Context& context, const Normals& normals, const Ansatz& ansatz);

}  // namespace jetflow
