// What recorded series need before they can be differentiated.
#pragma once

#include <optional>
#include <vector>

#include "manifold/grids/resampling.hpp"

namespace jetflow {

/// The evenly spaced values that these ascending ones were rounded from, to within `rounding`, if there are any.
std::optional<Vector> even_sequence(const Vector& values, double rounding);

/// Spreads out samples that share a time stamp because the clock was coarser than the sampling, and returns how many
/// share one at most. Repeated measurements at one time do not follow on from each other: they stay, and 1 is returned.
Index spread_time_stamps(Samples& samples, double significance);

/// Continues a variable across its jumps, if it is an angle that was wrapped into one turn, and returns that turn.
std::optional<double> unwrap(std::vector<Grid>& series, Index variable);

/// The stretches between a series' long gaps.
std::vector<Grid> split_at_gaps(const Grid& series);

}  // namespace jetflow
