#pragma once

#include "core/formulas/expression.hpp"

namespace jetflow {

/// `expression` with products of sums multiplied out and like terms collected. Calls, and powers that cannot be
/// multiplied out, count as further variables.
Expression expanded(const Expression& expression);

}  // namespace jetflow
