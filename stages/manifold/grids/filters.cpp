#include "manifold/grids/filters.hpp"

#include <algorithm>

namespace jetflow {
namespace {

/// Wider differences gain little in the middle of an axis, and lose at its ends.
constexpr int difference_nodes = 9;

}  // namespace

GridFilters::GridFilters(const Grid& grid, const SampledJets& solutions, int highest_order)
    : shape_(shape_of(grid)), smoothers_(solutions.smoothing.rows()), differences_(shape_.size()) {
  for (Index axis = 0; axis < std::ssize(shape_); ++axis) {
    for (Index variable = 0; variable < std::ssize(smoothers_); ++variable) {
      const int side = solutions.smoothing(variable, axis);
      smoothers_[variable].push_back(
          side == 0 ? LineOperator{} : polynomial_filter(grid.axes[axis], 2 * side + 1, solutions.smoothing_degree, 0));
    }
    for (int order = 1; order <= highest_order; ++order) {
      differences_[axis].push_back(polynomial_filter(grid.axes[axis], difference_nodes, difference_nodes - 1, order));
    }
  }
}

Vector GridFilters::smooth(Vector field, Index variable) const {
  for (Index axis = 0; axis < std::ssize(shape_); ++axis) {
    if (smoothers_[variable][axis].rows() > 0) field = apply(smoothers_[variable][axis], field, shape_, axis);
  }
  return field;
}

Vector GridFilters::differentiate(Vector field, const MultiIndex& by) const {
  for (Index axis = 0; axis < std::ssize(shape_); ++axis) {
    const auto order = std::ranges::count(by, axis);
    if (order > 0) field = apply(differences_[axis][order - 1], field, shape_, axis);
  }
  return field;
}

}  // namespace jetflow
