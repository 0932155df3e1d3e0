#pragma once

#include <optional>

#include "core/numerics/dense.hpp"
#include "jetflow/conditions.hpp"
#include "jetflow/nullspace.hpp"
#include "symmetry/nullspace/criterion.hpp"

namespace jetflow {

/// The fields that meet the conditions: the best as `asked`, or as many as the spectrum shows. Whatever makes the
/// verdict ambiguous is added to the evidence's doubts.
Nullspace find_nullspace(const Conditions& measured, std::optional<int> asked, const Criterion& criterion = {});

/// Sets the singular values and the error floor from the SVD of the conditions' factor, and returns its norm.
double describe_spectrum(const Conditions& conditions, const Svd& plain, Nullspace& nullspace);

}  // namespace jetflow
