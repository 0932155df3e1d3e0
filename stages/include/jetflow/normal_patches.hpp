#pragma once

#include <functional>
#include <vector>

#include "jetflow/normals.hpp"
#include "jetflow/region.hpp"

namespace jetflow {

/// Consecutive points of some Normals that come from one smooth fit, and how the error of that fit moves them.
/// At each point the fit gives a few *quantities*: all its values for each of some derivatives in turn.
struct NormalPatch {
  Index first = 0;
  Region region;
  Matrix tests;  ///< Smooth functions to average the conditions against: one a row, with a column for each point.

  double degrees_of_freedom = 0;  ///< The number of independent parts in the error of the averages.

  /// For each quantity, what adding `step` to it adds to the points and their normals.
  std::vector<NormalBlock> changes;
  double step = 0;

  std::vector<Matrix> errors;  ///< Samples of the error of the quantities: one point a row, one quantity a column.

  /// Under white noise the error is known in full: derivative j of value a is off by noise[a]·modes[j]·gₐ, with gₐ
  /// standard normal. Otherwise there are no modes.
  std::vector<Matrix> modes;
  Vector noise;
  double noise_degrees_of_freedom = 0;
};

/// The patches of some Normals. Their errors are independent.
struct NormalPatches {
  Index size = 0;

  /// The jet order of `changes`. Where it is below that of the normals, the leading normals imply the others.
  int order = 0;

  double slope_error = 0;  ///< A typical error of a normal, relative to its length,
  double value_error = 0;  ///< of a point, relative to the spread of all,
  double round_off = 0;    ///< and of the arithmetic on a point.
  double noise_trust = 1;  ///< From 0 to 1: how fully white noise in the values accounts for the error.

  /// It may be called from many threads at once.
  std::function<NormalPatch(Index number)> patch;
};

}  // namespace jetflow
