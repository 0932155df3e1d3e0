#pragma once

#include "jetflow/ansatz.hpp"
#include "jetflow/normals.hpp"
#include "manifold/patches/atlas.hpp"

namespace jetflow {

inline constexpr int usual_anchors = 400;

/// The normals at about `anchors` points, shared among the patches. Poorly fitted patches get shorter ones.
Normals normals_at_anchors(const Atlas& atlas, int anchors, int replicas);

/// The same with their patches, at enough points for averages that fix the coefficients of the ansatz.
Normals normals_on_patches(const Atlas& atlas, const Ansatz& ansatz, int anchors = usual_anchors, int replicas = 0);

/// The variables at some points of each patch.
PointCloud smooth_cloud(const Atlas& atlas);

}  // namespace jetflow
