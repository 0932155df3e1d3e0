#pragma once

#include "equation/fitted/sampled_jets.hpp"

namespace jetflow {

/// Points of jet space whose coordinates are each spread as in the data, but know nothing of each other. They obey no
/// relation, so whatever vanishes on them too is an identity, such as sin u ≈ u − u³/6, and no law.
struct GenericPoints {
  RowMatrix points;
  Vector scale;  ///< The spread of each column, never zero.

  /// For each column, its size in the data over the size that the ranges of the variables suggest, if it is a
  /// derivative that cannot be told from zero. For all others, 1.
  Vector remnant;
};

GenericPoints generic_points(const SampledJets& jets, Index count);

}  // namespace jetflow
