#pragma once

#include "jetflow/atlas.hpp"
#include "jetflow/point_cloud.hpp"
#include "jetflow/sheets.hpp"

namespace jetflow {

/// The jets of runs that may fill a family, with their errors. Bare points are their own jets.
PooledJets pool_jets(const PointCloud& cloud, const Sheets& sheets, const SheetFits& fits);

/// The most runs whose jets are pooled.
inline Index most_pooled_runs(const JetSpace& space) { return space.independent_count() == 1 ? 4096 : 128; }

}  // namespace jetflow
