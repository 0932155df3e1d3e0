#pragma once

#include "jetflow/sampled_jets.hpp"
#include "jetflow/windows.hpp"

namespace jetflow {

inline constexpr int usual_window_count = 600;

/// About `count` overlapping windows on the data of one batch, with the same size on each axis in correlation lengths.
/// A series gets a residual at every step.
Windows place_windows(const SampledJets& solutions, int count = usual_window_count);

/// Throws UserError unless the windows have an axis for each of the solutions', or none for a series.
void require_windows_fit(const Windows& windows, const SampledJets& solutions);

}  // namespace jetflow
