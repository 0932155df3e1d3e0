#pragma once

#include <optional>
#include <vector>

#include "jetflow/conservation.hpp"
#include "jetflow/sampled_jets.hpp"

namespace jetflow::conservation {

struct DriftTest {
  Drift drift;
  double real = 0;    ///< The part of its size that errors do not explain, or that of the trend that the runs share.
  double chance = 1;  ///< That errors alone make a conserved quantity drift so.
};

/// Measures each law on the solutions. What errors alone would give comes from replicas: the smoothed solutions with
/// fresh noise, and the coefficients moved by their errors. Empty for a law that is defined nowhere on the solutions.
///
/// The laws' variables are found by their names, in the jets of `answer.order` and the parameters.
std::vector<std::optional<DriftTest>> test_drifts(const std::vector<ConservationLaw>& laws,
                                                  const ConservationLaws& answer, const SampledJets& solutions);

}  // namespace jetflow::conservation
