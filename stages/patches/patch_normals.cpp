#include "jetflow/stage.hpp"
#include "patches/anchors.hpp"

namespace jetflow {
namespace {

class PatchNormals final : public Stage {
  Input<Atlas> atlas{this, "atlas"};
  Output<Normals> normals{this, "normals"};
  Option<int> anchors{this, "anchors", "About how many points get normals", 400, between(1, 1e6)};
  Option<int> replicas{this, "replicas", "Samples of the normals' error", 2, between(0, 64)};

  void run(Context& context) const override {
    context.put(normals, normals_at_anchors(context.get(atlas), *anchors, *replicas));
  }
};

JETFLOW_STAGE(PatchNormals, "patch_normals", "The normals at some points of each patch, with samples of their error.");

}  // namespace
}  // namespace jetflow
