#pragma once

#include <vector>

#include "core/jets/working_basis.hpp"
#include "jetflow/nullspace.hpp"
#include "symmetry/algebra/measured_field.hpp"

namespace jetflow {

/// A basis of the nullspace in reduced echelon form in the user's own terms, with its pivots at the highest degrees.
/// Coefficients that are zero within their error are exactly zero, and the others are refitted without them.
std::vector<MeasuredField> echelon_basis(const Nullspace& nullspace, const WorkingBasis& basis);

}  // namespace jetflow
