#include "manifold/patches/fit_stage.hpp"

namespace jetflow {
namespace {

class FitSheets final : public FitStage {
  Input<PointCloud> cloud{this, "cloud", "Samples in random order, as `sample_rows` gives them"};
  Input<Sheets> sheets{this, "sheets"};
  Output<SheetFits> fits{this, "fits"};

  void run(Context& context) const override {
    const Sheets& parts = context.get(sheets);
    context.put(fits, fit_sheets(context.get(cloud), parts, sheet_settings(parts, request())));
  }
};

JETFLOW_STAGE(FitSheets, "fit_sheets",
              "Covers each solution alone with polynomial patches, and checks every row against them. The options do "
              "not apply to runs that are to be pooled.");

}  // namespace
}  // namespace jetflow
