#include <algorithm>

#include "data/rows/random.hpp"
#include "jetflow/point_cloud.hpp"
#include "jetflow/stage.hpp"

namespace jetflow {
namespace {

class Subsample final : public Stage {
  Input<PointCloud> all{this, "cloud"};
  Output<PointCloud> some{this, "cloud"};
  Option<int> points{this, "points", "The number of points to keep; a smaller cloud stays whole", at_least(2)};
  Option<int> seed{this, "seed", "The seed of the choice", 0, at_least(0)};

  void run(Context& context) const override {
    const PointCloud& cloud = context.get(all);
    const Index count = std::min<Index>(*points, cloud.size());
    PointCloud kept{.space = cloud.space,
                    .parameters = cloud.parameters,
                    .points = RowMatrix(count, cloud.points.cols()),
                    .run_names = cloud.run_names,
                    .dimension = cloud.dimension,
                    .rounding = cloud.rounding,
                    .samples = count};
    // Selection sampling: each row is taken with the chance that leaves every subset equally likely.
    StudyRandom random(*seed, StudyRandom::Use::selection);
    for (Index row = 0, taken = 0; taken < count; ++row) {
      if (random.uniform() * static_cast<double>(cloud.size() - row) >= static_cast<double>(count - taken)) continue;
      kept.points.row(taken++) = cloud.points.row(row);
      if (!cloud.runs.empty()) kept.runs.push_back(cloud.runs[row]);
    }
    context.put(some, std::move(kept));
  }
};

JETFLOW_STAGE(Subsample, "subsample", "Keeps a random choice of the points, in their order.");

}  // namespace
}  // namespace jetflow
