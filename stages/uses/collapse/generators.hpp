#pragma once

#include "jetflow/symmetries.hpp"
#include "uses/collapse/estimate.hpp"

namespace jetflow::scaling {

/// The generators of a fitted form, in an ansatz whose functions are 1 and then the variables.
std::vector<Generator> generators_of(const Estimate& result, const Ansatz& ansatz);

/// Such as `2t ∂t + x ∂x`, for the terms of an affine field.
std::string text_of(const std::vector<TidyTerm>& terms);

}  // namespace jetflow::scaling
