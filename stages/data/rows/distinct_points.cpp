#include <fmt/core.h>

#include "data/rows/clouds.hpp"
#include "jetflow/stage.hpp"
#include "support/text.hpp"

namespace jetflow {
namespace {

class DistinctPoints final : public Stage {
  Input<PointCloud> cloud{this, "cloud"};
  Output<PointCloud> distinct{this, "cloud", "The first copy of each point of each run"};

  void run(Context& context) const override {
    const PointCloud& all = context.get(cloud);
    const std::vector<std::int32_t> rows = distinct_rows(all);
    if (std::ssize(rows) == all.size()) {
      context.put(distinct, context.share(cloud));
      return;
    }
    context.warn(fmt::format("left out {}", counted(all.size() - std::ssize(rows), "repeated point")));
    context.put(distinct, subset(all, rows));
  }
};

JETFLOW_STAGE(DistinctPoints, "distinct_points",
              "Leaves out repeated points, which would crowd others from a stencil.");

}  // namespace
}  // namespace jetflow
