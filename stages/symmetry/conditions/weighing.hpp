#pragma once

#include "jetflow/conditions.hpp"
#include "jetflow/normals.hpp"

namespace jetflow {

/// The invariance condition on the patches of the normals, by generalised least squares. The weights suit the fields
/// `suspected`, in working coefficients and one a column. With none, they are iterated to suit the best fields that
/// they find. Normals that have no patches count each alone, with the weight of their length.
Conditions weighted_conditions(const Normals& normals, const Ansatz& ansatz, const Matrix& suspected = {});

/// An upper estimate of the bytes that this takes.
double weighing_memory(const Normals& normals, const Ansatz& ansatz);

}  // namespace jetflow
