#pragma once

#include <algorithm>

#include "jetflow/matrix.hpp"

namespace jetflow {

/// The value that has `share` of the others below it. There must be at least one.
inline double quantile(Vector values, double share) {
  const auto rank = std::min(values.size() - 1, static_cast<Index>(share * static_cast<double>(values.size())));
  std::nth_element(values.data(), values.data() + rank, values.data() + values.size());
  return values[rank];
}

inline double median(Vector values) { return quantile(std::move(values), 0.5); }

inline Vector column_quantiles(const Matrix& values, double share) {
  Vector quantiles(values.cols());
  for (Index column = 0; column < values.cols(); ++column) quantiles[column] = quantile(values.col(column), share);
  return quantiles;
}

}  // namespace jetflow
