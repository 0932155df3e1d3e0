#pragma once

#include <cstdint>
#include <vector>

#include "jetflow/context.hpp"
#include "jetflow/frames.hpp"
#include "jetflow/point_cloud.hpp"
#include "jetflow/stencils.hpp"

// What the stages that work on stencils and frames refuse. A pipeline can wire payloads of different levels together,
// and a plugin can make its own, so none of them is taken on trust.
namespace jetflow {

/// The dimension of the cloud's manifold, which must leave room for a normal.
int checked_dimension(const PointCloud& cloud);

void require_fit_within_limits(int dimension, int degree);

void require_matching(const PointCloud& cloud, const Stencils& stencils);
void require_matching(const PointCloud& cloud, const Stencils& stencils, const Frames& frames);

/// Marks a row that is the centre of no usable stencil.
inline constexpr std::int32_t no_stencil = -1;

/// For each row of the cloud, its stencil if that has a frame. Warns of degenerate stencils, and refuses to go on
/// when there are no others.
std::vector<std::int32_t> usable_stencils(Context& context, const PointCloud& cloud, const Stencils& stencils,
                                          const Frames& frames);

/// The rows that have a stencil, ascending.
std::vector<std::int32_t> rows_with_stencil(const std::vector<std::int32_t>& stencil_of_row);

}  // namespace jetflow
