#include "jetflow/stage.hpp"
#include "manifold/patches/anchors.hpp"
#include "symmetry/conditions/weighing.hpp"

namespace jetflow {
namespace {

class WeighConditions final : public Stage {
  Input<Atlas> atlas{this, "atlas"};
  Input<Ansatz> ansatz{this, "ansatz"};
  Output<Conditions> conditions{this, "conditions"};

  void run(Context& context) const override {
    const Normals normals = normals_on_patches(context.get(atlas), context.get(ansatz));
    require_weighing_memory(context, normals, context.get(ansatz));
    context.put(conditions, weighted_conditions(normals, context.get(ansatz)));
  }
};

JETFLOW_STAGE(WeighConditions, "weigh_conditions", "`patch_normals` and `weigh_normals` in one stage.");

}  // namespace
}  // namespace jetflow
