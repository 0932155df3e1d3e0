#pragma once

#include "jetflow/atlas.hpp"
#include "jetflow/point_cloud.hpp"
#include "jetflow/sheets.hpp"

namespace jetflow {

/// The dimension that the data fill, and the lowest order at which their highest derivatives follow from the lower
/// ones. Runs that fill nothing are separate solutions.
Shape find_shape(const PointCloud& cloud, const Sheets& sheets, const SheetFits& fits, const PooledJets& jets);

/// The family that the runs fill, in a jet space of another order than its own.
ManifoldSamples family_in(const JetSpace& space, const ManifoldSamples& own, int own_order, const PooledJets& jets);

/// Throws unless the samples have the columns of this space.
void require_jet_space(const ManifoldSamples& samples, const JetSpace& space);

}  // namespace jetflow
