#include "jetflow/stage.hpp"
#include "symmetry/conditions/weighing.hpp"

namespace jetflow {
namespace {

class WeighNormals final : public Stage {
  Input<Normals> normals{this, "normals"};
  Input<Ansatz> ansatz{this, "ansatz"};
  Output<Conditions> conditions{this, "conditions"};

  void run(Context& context) const override {
    require_weighing_memory(context, context.get(normals), context.get(ansatz));
    context.put(conditions, weighted_conditions(context.get(normals), context.get(ansatz)));
  }
};

JETFLOW_STAGE(WeighNormals, "weigh_normals",
              "Averages the invariance condition over each patch, and weights the averages by their error.");

}  // namespace
}  // namespace jetflow
