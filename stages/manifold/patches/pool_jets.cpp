#include "jetflow/stage.hpp"
#include "manifold/patches/pooling.hpp"

namespace jetflow {
namespace {

class PoolJets final : public Stage {
  Input<PointCloud> cloud{this, "cloud"};
  Input<Sheets> sheets{this, "sheets"};
  Input<SheetFits> fits{this, "fits"};
  Output<PooledJets> jets{this, "jets"};

  void run(Context& context) const override {
    context.put(jets, pool_jets(context.get(cloud), context.get(sheets), context.get(fits)));
  }
};

JETFLOW_STAGE(PoolJets, "pool_jets", "Differentiates the fit of each run, and pools the jets with their errors.");

}  // namespace
}  // namespace jetflow
