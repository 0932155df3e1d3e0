#include "jetflow/stage.hpp"
#include "manifold/patches/anchors.hpp"

namespace jetflow {
namespace {

class PatchPoints final : public Stage {
  Input<Atlas> atlas{this, "atlas"};
  Output<PointCloud> cloud{this, "cloud"};

  void run(Context& context) const override { context.put(cloud, smooth_cloud(context.get(atlas))); }
};

JETFLOW_STAGE(PatchPoints, "patch_points",
              "Some points of each patch: the data without noise, outliers or flat regions.");

}  // namespace
}  // namespace jetflow
