#pragma once

#include <vector>

#include "equation/fitted/sampled_jets.hpp"

namespace jetflow {

/// Jets of one solution at the nodes of a lattice whose last axis runs fastest. Scattered jets have one axis.
struct JetLattice {
  std::vector<Index> shape;
  RowMatrix points;
  RowMatrix disturbed;
};

/// All their points, one after another along one axis. There must be at least one lattice.
JetLattice joined_lattices(const std::vector<JetLattice>& lattices);

/// Picks windows where the solutions vary, and weighs them down where the jets are poor. With `averaged` a window
/// spans neighbouring nodes; without, it is one node. Fills the points and windows of `jets`, whose space is set.
void choose_windows(const std::vector<JetLattice>& lattices, bool averaged, SampledJets& jets);

}  // namespace jetflow
