#pragma once

#include <optional>

#include "equation/fitted/jet_lattice.hpp"
#include "jetflow/point_cloud.hpp"

namespace jetflow {

/// The jets of one solution, or of a family with parameters, at about `count` of its samples, from polynomial patches.
/// The patches' degree and number of points are chosen from the data when absent.
JetLattice scattered_jets(const PointCloud& cloud, int order, Index count, std::optional<int> degree,
                          std::optional<int> points);

}  // namespace jetflow
