#include <numeric>

#include "core/neighbors/spatial_tree.hpp"
#include "data/rows/clouds.hpp"
#include "jetflow/stage.hpp"

namespace jetflow {
namespace {

class SpatialOrder final : public Stage {
  Input<PointCloud> cloud{this, "cloud"};
  Output<PointCloud> sorted{this, "cloud", "The same points, in the order of a k-d tree's leaves"};

  void run(Context& context) const override {
    const PointCloud& data = context.get(cloud);
    context.require_memory(8.0 * data.size() * (2 * data.points.cols() + 3), "the spatial order");
    std::vector<std::int32_t> rows(data.size());
    std::iota(rows.begin(), rows.end(), 0);
    const SpatialTree tree(data.points, rows);
    context.put(sorted, subset(data, {tree.rows.data(), rows.size()}));
  }
};

JETFLOW_STAGE(SpatialOrder, "spatial_order",
              "Puts points that lie close together close in memory, so that later stages find them in the cache.");

}  // namespace
}  // namespace jetflow
