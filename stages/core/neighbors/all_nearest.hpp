#pragma once

#include <cstdint>
#include <functional>

#include "core/neighbors/spatial_tree.hpp"

namespace jetflow {

/// For each of the tree's points in its order, writes `count` rows to `stencils`: the point's own, and then those of
/// the points nearest to it. Of points equally far, the lower row wins. The tree must hold `count` points or more,
/// and their squared distances must be finite. `done` is told how many more stencils are ready, from any thread.
void all_nearest(const SpatialTree& tree, Index count, std::int32_t* stencils, const std::function<void(Index)>& done);

}  // namespace jetflow
