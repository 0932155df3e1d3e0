#include "jetflow/stage.hpp"
#include "manifold/patches/anchors.hpp"

namespace jetflow {
namespace {

class PatchNormals final : public Stage {
  Input<Atlas> atlas{this, "atlas"};
  Output<Normals> normals{this, "normals"};
  Output<PointCloud> cloud{this, "cloud",
                           "The points that have normals: the data without noise, outliers or flat regions"};
  Option<int> anchors{this, "anchors", "About how many points get normals", 400, between(1, 1e6)};
  Option<int> replicas{this, "replicas", "Samples of the normals' error", 2, between(0, 64)};

  void run(Context& context) const override {
    Normals result = normals_at_anchors(context.get(atlas), *anchors, *replicas);
    context.put(cloud, {.space = result.evidence.space,
                        .points = result.block(0, result.size, 0).points,
                        .samples = result.evidence.samples});
    context.put(normals, std::move(result));
  }
};

JETFLOW_STAGE(PatchNormals, "patch_normals", "The normals at some points of each patch, with samples of their error.");

}  // namespace
}  // namespace jetflow
