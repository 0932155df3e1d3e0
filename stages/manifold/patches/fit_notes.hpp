#pragma once

#include <vector>

#include "jetflow/atlas.hpp"
#include "jetflow/context.hpp"
#include "jetflow/sheets.hpp"

// What the fits have to tell the user.
namespace jetflow {

/// The noise and the outliers, from the fits to the user's own rows.
void note_data_quality(const std::vector<std::vector<LocalFit>>& fits, Notes& notes, Evidence& evidence);

/// The rows that no patch describes well enough to test a symmetry on.
void note_untested_regions(const Atlas& atlas, Notes& notes);

/// The runs that are no part of the family that was fitted to their pooled `jets`.
void note_unfitted_runs(const Atlas& atlas, const ManifoldSamples& jets, const Sheets& sheets, Notes& notes);

/// The dimension, and the number, size and degree of the patches.
std::vector<Fact> facts_of(const Atlas& atlas);

}  // namespace jetflow
