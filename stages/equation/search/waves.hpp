#pragma once

#include <vector>

#include "equation/search/regression.hpp"

namespace jetflow {

/// For each column of `residuals`, the plane waves that stand out most, times the first of the `carriers` and times
/// any of them. Each is a family of two phases.
std::vector<std::vector<LawTerm>> strongest_waves(const Regression& regression, const std::vector<LawTerm>& carriers,
                                                  const Matrix& residuals);

}  // namespace jetflow
