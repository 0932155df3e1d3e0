#pragma once

#include <algorithm>

#include "jetflow/frames.hpp"
#include "jetflow/stencils.hpp"
#include "manifold/stencils/fit_plan.hpp"

// The tangent-space kernels. They work on as many stencils at once as a vector has lanes, on the calling thread, and
// fill the rows of `frames` that belong to the range.
namespace jetflow {

/// Enough stencils to make the set-up of a kernel negligible, and few enough to keep all threads busy to the end.
inline constexpr Index stencils_in_a_task = 256;

/// The stencils `first` to `last − 1` on a set of points.
struct StencilRange {
  const RowMatrix& points;
  const Stencils& stencils;
  Index first;
  Index last;

  Index longest() const {
    Index length = 0;
    for (Index i = first; i < last; ++i) length = std::max(length, std::ssize(stencils[i]));
    return length;
  }
};

/// When the refinement stops: after `most` sweeps, or after the first whose slope ‖Dπ(0)‖ is within `tolerance`.
struct Sweeps {
  int most = 0;
  double tolerance = 0;
};

/// The span of the leading right singular vectors of the offsets from each centre.
void principal_frames(const StencilRange& range, Frames& frames);

/// Turns each of the `rough` frames into the tangent space of a polynomial surface fitted through the centre.
void refine_frames(const StencilRange& range, const FitPlan& plan, Sweeps sweeps, const Frames& rough, Frames& frames);

}  // namespace jetflow
