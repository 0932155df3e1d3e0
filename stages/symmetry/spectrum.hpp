#pragma once

#include <optional>

#include "symmetry/conditions.hpp"
#include "symmetry/nullspace.hpp"

namespace jetflow {

/// The fields that meet the conditions: the best `count`, or as many as the spectrum shows. Whatever makes the verdict
/// ambiguous is added to the evidence's doubts.
Nullspace find_nullspace(const Conditions& conditions, std::optional<int> count);

}  // namespace jetflow
