#pragma once

#include <compare>
#include <vector>

#include "equation/fitted/tensor_grid.hpp"

namespace jetflow {

/// A polynomial fit to 2·half_width + 1 consecutive nodes. At degree 2·half_width it interpolates.
struct FilterSize {
  int half_width = 0;
  int degree = 0;

  auto operator<=>(const FilterSize&) const = default;
};

/// The derivatives of that fit at one node, as weights on the values from node `first` on.
struct LineStencil {
  Index first = 0;
  Matrix weights;  ///< Column q gives the derivative of order q.
};

/// The stencils at these positions of an axis that is at least as long as the filter. Near an end they are one-sided.
std::vector<LineStencil> line_stencils(const GridAxis& axis, const std::vector<Index>& positions, FilterSize size,
                                       int order);

}  // namespace jetflow
