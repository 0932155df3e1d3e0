#include "manifold/patches/atlas.hpp"
#include "manifold/patches/fit_notes.hpp"
#include "manifold/patches/fit_stage.hpp"

namespace jetflow {
namespace {

class FitPatches final : public FitStage {
  Input<PointCloud> cloud{this, "cloud", "Samples in random order, as `sample_rows` gives them"};
  Output<Atlas> atlas{this, "atlas"};

  void run(Context& context) const override {
    Notes notes;
    Atlas result = atlas_of(context.get(cloud), request(), notes);
    pass_on({.facts = facts_of(result)}, context);
    pass_on(std::move(notes), context);
    context.put(atlas, std::move(result));
  }
};

JETFLOW_STAGE(FitPatches, "fit_patches",
              "`choose_question`, `fit_sheets`, `pool_jets`, `find_dimension` and `fit_manifold` in one stage.");

}  // namespace
}  // namespace jetflow
