// Stands in for the vector kernels, so that the fuzzers need no Highway.
#include <algorithm>
#include <cmath>

#include "core/formulas/vector_math.hpp"

bool jetflow::vector_arithmetic(Operation /*operation*/, const double* /*a*/, const double* /*b*/, double* /*out*/) {
  return false;
}

bool jetflow::vector_function(std::string_view /*name*/, const double* /*x*/, double* /*out*/) { return false; }

void jetflow::vector_power(const double* a, const double* b, double* out) {
  std::transform(a, a + math_batch, b, out, [](double base, double exponent) { return std::pow(base, exponent); });
}
