#pragma once

#include <span>
#include <vector>

#include "manifold/patches/patch.hpp"

// A patch is fitted to a sample of its rows, and without their outliers. These functions look at all of them.
namespace jetflow {

/// The `rows` that the patch misses by more than its error explains, in their order.
std::vector<Index> departing_rows(const ManifoldSamples& samples, std::span<const Index> rows, const Patch& patch);

/// The groups of `departing` rows that lie closer together among the `rows` than chance would put them: features of the
/// manifold, and no outliers. Both lists ascend, and the manifold is a graph over the leading columns.
std::vector<std::vector<Index>> clusters_among(const ManifoldSamples& samples, std::span<const Index> rows,
                                               const std::vector<Index>& departing);

}  // namespace jetflow
