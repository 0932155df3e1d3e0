#include "data/rows/shuffle.hpp"
#include "jetflow/stage.hpp"

namespace jetflow {
namespace {

class SampleRows final : public Stage {
  Input<PointCloud> cloud{this, "cloud"};
  Output<PointCloud> sample{this, "cloud"};
  Option<int> rows{this, "rows", "About the most rows to keep; more help only against noise", ample_sample,
                   at_least(1000)};

  void run(Context& context) const override {
    const PointCloud& all = context.get(cloud);
    PointCloud result = shuffled_sample(all, *rows);
    if (result.size() < all.size()) context.record({"rows used", static_cast<double>(result.size())});
    context.put(sample, std::move(result));
  }
};

JETFLOW_STAGE(SampleRows, "sample_rows",
              "Drops repeated rows, thins a very large cloud, and shuffles the rest by their content, so that the "
              "order of the rows cannot matter.");

}  // namespace
}  // namespace jetflow
