#include "core/numerics/limits.hpp"
#include "core/numerics/quantile.hpp"
#include "jetflow/stage.hpp"
#include "manifold/patches/atlas.hpp"

namespace jetflow {
namespace {

class FitPatches final : public Stage {
  Input<PointCloud> cloud{this, "cloud", "Samples in random order, as `sample_rows` gives them"};
  Output<Atlas> atlas{this, "atlas"};
  Option<std::optional<int>> order{this, "order", "Jet order; by default the lowest that answers the question",
                                   between(0, limits::order)};
  Option<std::optional<int>> degree{this, "degree", "Degree of the fits; by default chosen for each patch",
                                    between(1, limits::fit_degree)};
  Option<std::optional<int>> points{this, "points", "Points in each patch; by default chosen for each",
                                    between(2, limits::stencil_size)};

  void run(Context& context) const override {
    Notes notes;
    Atlas result = atlas_of(context.get(cloud), {*order, *degree, *points}, notes);
    record_choices(result, context);
    for (Fact& fact : notes.facts) context.record(std::move(fact));
    for (std::string& warning : notes.warnings) context.warn(std::move(warning));
    context.put(atlas, std::move(result));
  }

  static void record_choices(const Atlas& result, Context& context) {
    Vector degrees(result.patches.size());
    Vector sizes(result.patches.size());
    for (Index i = 0; i < degrees.size(); ++i) {
      degrees[i] = polynomial_of(result.patches[i].expansion).basis.degree();
      sizes[i] = static_cast<double>(result.patches[i].points);
    }
    context.record({"dimension", static_cast<double>(result.base + result.family_rank)});
    context.record({"patches", static_cast<double>(degrees.size())});
    context.record({"neighbors", median(sizes)});
    context.record({"degree", median(degrees)});
  }
};

JETFLOW_STAGE(FitPatches, "fit_patches",
              "Covers a solution, a family or a point set with polynomial patches, whose size, degree and error come "
              "from the data.");

}  // namespace
}  // namespace jetflow
