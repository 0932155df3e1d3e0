#pragma once

#include <vector>

#include "manifold/patches/patch.hpp"

namespace jetflow {

/// Patches that share no rows, and so have independent errors. A patch is halved until its fit is resolved, and its
/// halves replace it only where they give better slopes. Where that would take very many, only some are followed.
/// Every row is then checked against its patch, unless the patches have a given size.
/// The `rows` ascend. The result is empty when they are too few.
std::vector<Patch> cover(const ManifoldSamples& samples, std::vector<Index> rows, const FitSettings& settings);

/// 0, 1, … for all rows of the samples.
std::vector<Index> all_rows(const ManifoldSamples& samples);

/// Splits the rows near their median along an axis of the patch, keeping their order and keeping ties together.
std::pair<std::vector<Index>, std::vector<Index>> halves(const ManifoldSamples& samples, const std::vector<Index>& rows,
                                                         const Vector& direction);

}  // namespace jetflow
