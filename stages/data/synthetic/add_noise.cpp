#include <cmath>

#include "data/rows/random.hpp"
#include "jetflow/point_cloud.hpp"
#include "jetflow/stage.hpp"

namespace jetflow {
namespace {

class AddNoise final : public Stage {
  Input<PointCloud> clean{this, "cloud"};
  Output<PointCloud> noisy{this, "cloud"};
  Option<double> level{this, "level", "The noise's standard deviation over that of the variable", between(0, 1e6)};
  Option<int> seed{this, "seed", "The seed of the noise", 0, at_least(0)};

  void run(Context& context) const override {
    PointCloud cloud = context.get(clean);
    StudyRandom random(*seed, StudyRandom::Use::noise);
    for (int variable = 0; variable < cloud.space.dependent_count(); ++variable) {
      auto values = cloud.points.col(cloud.space.independent_count() + variable).array();
      const double deviation = *level * (values - values.mean()).matrix().stableNorm() / std::sqrt(cloud.size());
      for (double& value : values) value += deviation * random.normal();
    }
    context.put(noisy, std::move(cloud));
  }
};

JETFLOW_STAGE(AddNoise, "add_noise", "Adds Gaussian noise to each dependent variable.");

}  // namespace
}  // namespace jetflow
