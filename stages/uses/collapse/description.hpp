#pragma once

#include <string>
#include <vector>

#include "jetflow/collapse.hpp"
#include "uses/collapse/estimate.hpp"

namespace jetflow::scaling {

/// A fitted form as people write it. `variables` are the independent ones, then y.
Collapse describe(const Estimate& result, const std::vector<std::string>& variables);

}  // namespace jetflow::scaling
