#pragma once

#include <optional>

#include "core/symbolic/simplifier.hpp"

namespace jetflow::symbolic {

/// An antiderivative by `variable`, for generic values of the others. It is found term by term, where the integrand is
/// a function of some part times that part's derivative, an arctangent's derivative, or yields to long division or to
/// integration by parts.
std::optional<Expression> integral(const Expression& integrand, int variable, Simplifier& simplify);

}  // namespace jetflow::symbolic
