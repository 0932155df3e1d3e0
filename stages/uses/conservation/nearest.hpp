#pragma once

#include <vector>

#include "uses/conservation/search.hpp"

namespace jetflow::conservation {

/// For equations with no law: the simplest one that they gain when some small terms are left out, with the loss that
/// those terms cause. Damping and forcing go first. Empty when no such law was found.
std::optional<FoundLaw> nearest_law(JetAlgebra& algebra, const std::vector<Terms>& equations, Request request);

}  // namespace jetflow::conservation
