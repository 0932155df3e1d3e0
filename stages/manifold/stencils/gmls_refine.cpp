#include <fmt/core.h>

#include <optional>

#include "core/numerics/limits.hpp"
#include "jetflow/stage.hpp"
#include "manifold/stencils/fit_size.hpp"
#include "manifold/stencils/frame_checks.hpp"
#include "manifold/stencils/frame_stage.hpp"

namespace jetflow {
namespace {

class GmlsRefine final : public Stage {
  Input<PointCloud> cloud{this, "cloud"};
  Input<Stencils> stencils{this, "stencils"};
  Input<Frames> rough{this, "frames", "Where the iteration starts"};
  Output<Frames> refined{this, "frames", "Accurate to the order of the degree in the stencil's radius"};
  Option<std::optional<int>> degree{this, "degree", "Degree of the fit; by default what the stencils support, up to 4",
                                    between(1, limits::fit_degree)};
  Option<double> tolerance{this, "tolerance", "A frame is final after a fit whose slope is no more than this", 1e-5,
                           between(0, 1)};
  Option<int> sweeps{this, "sweeps", "The most fits at a point; two are typical", 5, between(1, 100)};

  void run(Context& context) const override {
    const PointCloud& data = context.get(cloud);
    const Stencils& near = context.get(stencils);
    const Frames& start = context.get(rough);
    require_matching(data, near, start);
    const int fit_degree = (*degree).value_or(degree_for_stencil(start.dimension, near.rows.size() / near.size()));
    require_fit_within_limits(start.dimension, fit_degree);
    context.record({fmt::format("degree at order {}", data.space.order), static_cast<double>(fit_degree)});

    const FitPlan plan(start.dimension, fit_degree);
    context.put(refined, make_frames(context, data, near, [&](const StencilRange& range, Frames& frames) {
                  refine_frames(range, plan, {*sweeps, *tolerance}, start, frames);
                }));
  }
};

JETFLOW_STAGE(GmlsRefine, "gmls_refine",
              "Turns each frame to the tangent space of a polynomial surface fitted through the stencil's centre.");

}  // namespace
}  // namespace jetflow
