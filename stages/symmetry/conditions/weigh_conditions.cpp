#include "jetflow/stage.hpp"
#include "symmetry/conditions/weighing.hpp"

namespace jetflow {
namespace {

class WeighConditions final : public Stage {
  Input<Atlas> atlas{this, "atlas"};
  Input<Ansatz> ansatz{this, "ansatz"};
  Output<Conditions> conditions{this, "conditions"};

  void run(Context& context) const override {
    context.require_memory(weighing_memory(context.get(atlas), context.get(ansatz)), "the conditions");
    context.put(conditions, weighted_conditions(context.get(atlas), context.get(ansatz)));
  }
};

JETFLOW_STAGE(WeighConditions, "weigh_conditions",
              "Averages the invariance condition over each patch, and weights the averages by their error.");

}  // namespace
}  // namespace jetflow
