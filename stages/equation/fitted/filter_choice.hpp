#pragma once

#include <optional>
#include <vector>

#include "equation/fitted/line_filter.hpp"

namespace jetflow {

/// The fewest nodes on which two filters can give derivatives, so that one checks the other.
constexpr Index shortest_usable_axis(int order) { return (order + 1) / 2 * 2 + 3; }

/// A filter, and the next narrower one. Their difference samples the error.
struct FilterPair {
  FilterSize best;
  FilterSize check;

  /// The nearest pair that fits an axis of this length.
  FilterPair within(Index length) const;
};

/// How to differentiate one dependent variable along one axis.
struct AxisFilters {
  std::vector<FilterPair> by_order;

  /// The same for jets that will be averaged. That removes noise, but not the bias in a product of smoothed factors. So
  /// the low orders, which are the usual factors, are smoothed less.
  std::vector<FilterPair> by_order_averaged;
  FilterSize resolution;  ///< The best filter for slopes. Jets much closer than it resolves repeat each other.
  double noise = 0;       ///< The standard deviation of what varies from node to node.
};

/// Tries ever wider filters on a sample of the grids' lines, and keeps for each order up to `order` the one with the
/// least error: interpolation of high degree on coarse, clean data, and wide fits on fine or noisy data. With a `fixed`
/// size, only measures the noise.
AxisFilters choose_filters(const std::vector<TensorGrid>& grids, int dependent, int axis, int order,
                           std::optional<FilterSize> fixed = {});

}  // namespace jetflow
