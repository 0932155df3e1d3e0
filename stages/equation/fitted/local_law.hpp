#pragma once

#include <optional>
#include <string>
#include <vector>

#include "equation/fitted/sampled_jets.hpp"
#include "jetflow/normals.hpp"

namespace jetflow {

/// An ODE u⁽ᵖ⁾ = F(t, u, …, u⁽ᵖ⁻¹⁾) with no formula for F.
struct LocalLaw {
  JetSpace space;
  std::string text;                    ///< Such as "x_tt as a function of x, y".
  std::vector<NormalBlock> estimates;  ///< The best, and then its replicas.
};

/// Finds the few coordinates on which each component of F depends, and fits it locally in those alone. Trajectories
/// fill them far more densely than the whole state space. Nothing if a component needs more than three.
std::optional<LocalLaw> fit_local_law(const SampledJets& jets, std::optional<int> order);

}  // namespace jetflow
