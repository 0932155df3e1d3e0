#include <jetflow/plugin.hpp>
#include <jetflow/point_cloud.hpp>

using namespace jetflow;

namespace {

class Logarithm final : public Stage {
  Input<PointCloud> plain{this, "cloud", "Positive data"};
  Output<PointCloud> logarithmic{this, "cloud"};
  Option<std::string> prefix{this, "prefix", "Goes before each new variable's name", "log"};

  void run(Context& context) const override {
    PointCloud cloud = context.get(plain);
    auto values = cloud.points.middleCols(cloud.space.independent_count(), cloud.space.dependent_count()).array();
    if ((values <= 0).any()) throw UserError("the dependent variables must be positive");
    values = values.log();
    cloud.rounding.clear();  // It described the old values.
    for (std::string& name : cloud.space.dependent) name.insert(0, *prefix);
    context.put(logarithmic, std::move(cloud));
  }
};

JETFLOW_STAGE(Logarithm, "logarithm", "Replaces each dependent variable by its logarithm.");

}  // namespace

JETFLOW_PLUGIN();
