#include "jetflow/stage.hpp"
#include "symmetry/verification/true_answer.hpp"

namespace jetflow {
namespace {

class Compare final : public Stage {
  Input<Symmetries> found{this, "symmetries"};
  Output<Symmetries> same{this, "symmetries", "Unchanged; stages that read it here see the comparison"};
  Option<Names> truth{this, "truth", "The true generators, as in d_t,x*d_x+u*d_u; empty when there are none"};

  void run(Context& context) const override {
    context.record({"sin_theta", sine_to_truth(context.get(found), *truth)});
    context.put(same, context.share(found));
  }
};

JETFLOW_STAGE(Compare, "compare",
              "Records ‖sin Θ‖₂ to the true generators as the fact sin_theta; it is 1 when the counts differ.");

}  // namespace
}  // namespace jetflow
