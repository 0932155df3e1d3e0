#pragma once

#include "jetflow/normals.hpp"
#include "manifold/patches/atlas.hpp"

namespace jetflow {

/// The normals at about `anchors` points, shared among the patches. Poorly fitted patches get shorter ones.
Normals normals_at_anchors(const Atlas& atlas, int anchors, int replicas);

}  // namespace jetflow
