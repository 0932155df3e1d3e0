#pragma once

#include <vector>

#include "jetflow/sampled_jets.hpp"
#include "jetflow/windows.hpp"

namespace jetflow {

/// Cuts the grids into overlapping pieces, and deals these into batches of at most about `windows.batch` nodes.
/// Each batch is spread over all the data.
std::vector<std::vector<Grid>> deal_batches(const std::vector<Grid>& grids, const Windows& windows);

}  // namespace jetflow
