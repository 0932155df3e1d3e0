#pragma once

#include "jetflow/sampled_jets.hpp"

namespace jetflow {

/// Fixed random points of `space`, whose dependent variables are those of the solutions and then some of their
/// parameters. The values lie near the data's but obey none of their relations, and the derivatives have the data's
/// sizes.
RowMatrix generic_points(const SampledJets& solutions, const JetSpace& space);

}  // namespace jetflow
