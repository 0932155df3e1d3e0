#include "manifold/patches/fit_stage.hpp"

namespace jetflow {
namespace {

class ChooseQuestion final : public Stage {
  Input<PointCloud> cloud{this, "cloud"};
  Output<Sheets> sheets{this, "sheets"};

  void run(Context& context) const override {
    Notes notes;
    context.put(sheets, choose_sheets(context.get(cloud), notes));
    pass_on(std::move(notes), context);
  }
};

JETFLOW_STAGE(
    ChooseQuestion, "choose_question",
    "Decides whether the cloud is one solution, a family or a point set, and which of its rows to fit alone.");

}  // namespace
}  // namespace jetflow
