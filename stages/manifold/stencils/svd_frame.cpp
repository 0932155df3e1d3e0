#include "jetflow/stage.hpp"
#include "manifold/stencils/frame_checks.hpp"
#include "manifold/stencils/frame_stage.hpp"

namespace jetflow {
namespace {

class SvdFrame final : public Stage {
  Input<PointCloud> cloud{this, "cloud"};
  Input<Stencils> stencils{this, "stencils"};
  Output<Frames> frames{this, "frames", "Accurate to first order in the stencil's radius"};

  void run(Context& context) const override {
    const PointCloud& data = context.get(cloud);
    checked_dimension(data);
    require_matching(data, context.get(stencils));
    context.put(frames, make_frames(context, data, context.get(stencils), principal_frames));
  }
};

JETFLOW_STAGE(SvdFrame, "svd_frame", "Takes the leading singular vectors of each stencil's offsets as its tangents.");

}  // namespace
}  // namespace jetflow
