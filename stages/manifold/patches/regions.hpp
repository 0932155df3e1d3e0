#pragma once

#include <span>
#include <string>
#include <vector>

#include "jetflow/atlas.hpp"
#include "jetflow/region.hpp"

namespace jetflow {

/// Where some rows of the samples lie, in all columns. There is at least one row.
Region region_of(const ManifoldSamples& samples, std::span<const Index> rows);

/// A region of a patch as users know it: in its run, and in the variables that say where it is.
Region in_atlas(Region region, const Atlas& atlas, Index patch);

/// Such as `377 rows (run 7, t from 1.48 to 1.52, x from 1.38 to 1.42)`. There is at least one region.
std::string regions_text(const std::vector<Region>& regions, const JetSpace& space);

/// Such as `run 7` or `runs 2, 3, 5, 7, 11 and 4 more`.
std::string runs_text(std::vector<std::string> runs);

}  // namespace jetflow
