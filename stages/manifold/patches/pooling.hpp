#pragma once

#include <vector>

#include "manifold/patches/patch.hpp"

namespace jetflow {

/// The patches of each run alone. A run that is too short has none.
using RunFits = std::vector<std::vector<Patch>>;

/// The jets of all runs in `space`, with their errors, as samples whose dimension and chart are yet to be set. `scale`
/// is the spread of the variables. Empty when no run is long enough for that order.
Samples pooled_jets(const RunFits& runs, const JetSpace& space, const Vector& scale);

}  // namespace jetflow
