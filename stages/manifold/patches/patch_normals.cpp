#include "jetflow/ansatz.hpp"
#include "jetflow/stage.hpp"
#include "manifold/patches/anchors.hpp"

namespace jetflow {
namespace {

class PatchNormals final : public Stage {
  Input<Atlas> atlas{this, "atlas"};
  OptionalInput<Ansatz> ansatz{
      this, "ansatz", "With it, each patch gets the points and test functions that `weigh_normals` averages over"};
  Output<Normals> normals{this, "normals"};
  Output<PointCloud> cloud{this, "cloud",
                           "The points that have normals: the data without noise, outliers or flat regions"};
  Option<int> anchors{this, "anchors", "About how many points get normals, unless the ansatz needs more", usual_anchors,
                      between(1, 1e6)};
  Option<int> replicas{this, "replicas", "Samples of the normals' error", 2, between(0, 64)};

  void run(Context& context) const override {
    const Atlas& patches = context.get(atlas);
    const Ansatz* fields = context.find(ansatz);
    Normals result = fields ? normals_on_patches(patches, *fields, *anchors, *replicas)
                            : normals_at_anchors(patches, *anchors, *replicas);
    context.put(cloud, {.space = result.evidence.space,
                        .points = result.block(0, result.size, 0).points,
                        .samples = result.evidence.samples});
    context.put(normals, std::move(result));
  }
};

JETFLOW_STAGE(PatchNormals, "patch_normals", "The normals at some points of each patch, with a model of their error.");

}  // namespace
}  // namespace jetflow
