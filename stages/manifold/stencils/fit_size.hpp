#pragma once

#include <algorithm>

#include "core/numerics/counting.hpp"
#include "jetflow/matrix.hpp"

// How stencil size and fit degree follow from each other. The rules reproduce the paper's own choices: 10 points for
// degree 3 on a curve, 40 for degree 4 on a surface, and degree 3 for 20 points on a surface.
namespace jetflow {

/// Higher degrees pay only on very clean data, so they are used only on request.
inline constexpr int highest_chosen_degree = 4;

/// The smallest stencil, centre included, that can determine a fit.
constexpr int fewest_points(int dimension, int degree) { return monomial_count(dimension, degree); }

/// A stencil that leaves the fit well conditioned on scattered points: 2.8 neighbours for each unknown.
constexpr int ample_points(int dimension, int degree) { return (14 * (fewest_points(dimension, degree) - 1) + 7) / 5; }

/// Whether a stencil has two neighbours for each unknown.
constexpr bool is_overdetermined(int dimension, int degree, Index count) {
  return 2 * (fewest_points(dimension, degree) - 1) < count;
}

/// The highest degree that a stencil overdetermines.
constexpr int degree_for_stencil(int dimension, Index count) {
  int degree = highest_chosen_degree;
  while (degree > 1 && !is_overdetermined(dimension, degree, count)) --degree;
  return degree;
}

/// The highest degree whose stencil is quick to fit and takes in no more than half of a run.
constexpr int degree_for_run(int dimension, Index run_size) {
  constexpr int quick = 120;
  int degree = highest_chosen_degree;
  while (degree > 2 && ample_points(dimension, degree) > std::min<Index>(quick, run_size / 2)) --degree;
  return std::min(degree, degree_for_stencil(dimension, run_size));
}

}  // namespace jetflow
