#pragma once

#include "core/numerics/parallel.hpp"
#include "jetflow/context.hpp"
#include "manifold/stencils/local_frames.hpp"

namespace jetflow {

/// Runs `kernel(range, frames)` on all the stencils in parallel, as the whole work of a stage.
template <class Kernel>
Frames make_frames(Context& context, const PointCloud& cloud, const Stencils& stencils, Kernel kernel) {
  const int dimension = manifold_dimension(cloud);
  context.require_memory(8.0 * stencils.size() * dimension * cloud.points.cols(), "the frames");
  Frames frames{dimension, RowMatrix(stencils.size(), dimension * cloud.points.cols())};
  for_each_block(stencils.size(), stencils_in_a_task, [&](Index first, Index last) {
    kernel(StencilRange{cloud.points, stencils, first, last}, frames);
    context.progress(static_cast<double>(last - first) / stencils.size());
  });
  return frames;
}

}  // namespace jetflow
