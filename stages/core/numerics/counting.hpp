#pragma once

#include <algorithm>

namespace jetflow {

/// C(variables + degree, degree): the monomials up to `degree`, the constant included.
/// It stops growing at a million, which is past every limit, so that callers can compare and multiply safely.
constexpr int monomial_count(int variables, int degree) {
  constexpr long long ceiling = 1'000'000;
  long long count = 1;
  for (int k = 1; k <= degree && count < ceiling; ++k) count = count * (variables + k) / k;
  return static_cast<int>(std::min(count, ceiling));
}

}  // namespace jetflow
