#pragma once

#include <optional>

#include "manifold/patches/atlas.hpp"
#include "manifold/patches/pooling.hpp"

namespace jetflow {

/// The manifold that the jets of the runs fill together, at the lowest order at which the highest derivatives follow
/// from the lower ones. Nothing when there is none: the runs are then separate solutions.
std::optional<Atlas> pooled_atlas(const PointCloud& cloud, const RunFits& runs, const AtlasRequest& request);

/// The manifold on which bare points lie. Nothing when they fill their space.
std::optional<Atlas> point_set_atlas(const PointCloud& cloud, const AtlasRequest& request);

}  // namespace jetflow
