#pragma once

#include <cstddef>
#include <string_view>

#include "core/formulas/expression.hpp"

// Operations on whole batches, in vector instructions. Each returns false, and does nothing, where it has no kernel.
namespace jetflow {

/// Enough numbers to hide the cost of a dispatch, and few enough to keep many batches in cache.
inline constexpr std::ptrdiff_t math_batch = 64;

/// The four basic operations, rounded as the scalar ones are.
bool vector_arithmetic(Operation operation, const double* a, const double* b, double* out);

/// sin, cos, tanh, exp and log to 4 units in the last place, sqrt and abs.
bool vector_function(std::string_view name, const double* x, double* out);

/// aᵇ as exp(b·log a), with a relative error of about 4·|b·log a| units in the last place.
void vector_power(const double* a, const double* b, double* out);

}  // namespace jetflow
