#pragma once

#include <vector>

#include "equation/fitted/filter_choice.hpp"
#include "equation/fitted/jet_lattice.hpp"

namespace jetflow {

struct GridJets {
  std::vector<JetLattice> lattices;               ///< One for each grid, on a part of its nodes.
  std::vector<std::vector<AxisFilters>> filters;  ///< By dependent variable, then by axis.
  double noise = 0;                               ///< Of the noisiest variable, over its standard deviation.
  bool averaged = false;                          ///< Whether the lattices are meant for windows of many nodes.
};

/// Differentiates along one axis after another. No axis may be shorter than `shortest_usable_axis`.
GridJets grid_jets(const std::vector<TensorGrid>& grids, const JetSpace& space, std::optional<FilterSize> fixed = {});

}  // namespace jetflow
