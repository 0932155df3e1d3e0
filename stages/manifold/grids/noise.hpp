#pragma once

#include <optional>

#include "jetflow/sampled_jets.hpp"

namespace jetflow {

/// Fills in `noise`, and raises each variance to what the data show. High differences of a smooth field hold its noise
/// alone, so their median gives the usual level. A value that its neighbours fail to predict at this `significance`
/// is an outlier or is not resolved by the grid, and its variance becomes the square of that failure.
void measure_noise(SampledJets& solutions, double significance);

/// Fills in `smoothing`, by Mallows' Cp unless the nodes on each `side` are given, then `spread` and
/// `correlation_length`.
void choose_smoothing(SampledJets& solutions, std::optional<int> side);

}  // namespace jetflow
