#pragma once

#include "jetflow/local_fit.hpp"

// Samples and settings may come from a plugin. These throw UserError unless they are fit to use.
namespace jetflow {

/// The members have the sizes that the points call for, and the scales are positive.
void require_matching_sizes(const ManifoldSamples& samples);

/// The dimension and the chart leave some columns to fit.
void require_chart(const ManifoldSamples& samples);

void require_in_range(const FitSettings& settings);

}  // namespace jetflow
