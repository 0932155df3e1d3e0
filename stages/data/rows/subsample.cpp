#include <algorithm>

#include "data/rows/clouds.hpp"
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
    std::vector<std::int32_t> rows;
    // Selection sampling: each row is taken with the chance that leaves every subset equally likely.
    StudyRandom random(*seed, StudyRandom::Use::selection);
    for (std::int32_t row = 0; std::ssize(rows) < count; ++row) {
      const auto wanted = static_cast<double>(count - std::ssize(rows));
      if (random.uniform() * static_cast<double>(cloud.size() - row) < wanted) rows.push_back(row);
    }
    PointCloud kept = subset(cloud, rows);
    kept.samples = count;
    context.put(some, std::move(kept));
  }
};

JETFLOW_STAGE(Subsample, "subsample", "Keeps a random choice of the points, in their order.");

}  // namespace
}  // namespace jetflow
