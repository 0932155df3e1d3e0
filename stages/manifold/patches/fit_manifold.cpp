#include "manifold/patches/atlas.hpp"
#include "manifold/patches/fit_notes.hpp"
#include "manifold/patches/fit_stage.hpp"

namespace jetflow {
namespace {

class FitManifold final : public FitStage {
  Input<PointCloud> cloud{this, "cloud"};
  Input<Sheets> sheets{this, "sheets"};
  Input<SheetFits> fits{this, "fits"};
  Input<PooledJets> jets{this, "jets"};
  Input<Shape> shape{this, "shape"};
  Output<Atlas> atlas{this, "atlas"};

  void run(Context& context) const override {
    Notes notes;
    Atlas result = fit_manifold(
        {context.get(cloud), context.get(sheets), context.get(fits), context.get(jets), context.get(shape)}, request(),
        notes);
    pass_on({.facts = facts_of(result)}, context);
    pass_on(std::move(notes), context);
    context.put(atlas, std::move(result));
  }
};

JETFLOW_STAGE(
    FitManifold, "fit_manifold",
    "Covers the manifold with patches: new ones for pooled jets or bare points, and otherwise the sheets' own.");

}  // namespace
}  // namespace jetflow
