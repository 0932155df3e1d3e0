#pragma once

#include <functional>
#include <memory>
#include <vector>

#include "manifold/grids/line_operator.hpp"

namespace jetflow {

/// Builds something for each grid from its axes, and shares it between neighbours whose axes are the same.
template <class T>
std::vector<std::shared_ptr<const T>> for_distinct_axes(const std::vector<Grid>& grids,
                                                        const std::function<T(const Grid&)>& build) {
  std::vector<std::shared_ptr<const T>> built;
  for (std::size_t k = 0; k < grids.size(); ++k) {
    const bool repeats = k > 0 && shape_of(grids[k]) == shape_of(grids[k - 1]) && grids[k].axes == grids[k - 1].axes;
    built.push_back(repeats ? built.back() : std::make_shared<const T>(build(grids[k])));
  }
  return built;
}

/// Smoothing and differentiation of fields on one grid.
class GridFilters {
 public:
  GridFilters(const Grid& grid, const SampledJets& solutions, int highest_order);

  Vector smooth(Vector field, Index variable) const;
  Vector differentiate(Vector field, const MultiIndex& by) const;

 private:
  Shape shape_;
  std::vector<std::vector<LineOperator>> smoothers_;    ///< By variable and axis. Empty ones do nothing.
  std::vector<std::vector<LineOperator>> differences_;  ///< By axis and order − 1.
};

}  // namespace jetflow
