#include <algorithm>
#include <vector>

#include "data/ranks/sharing.hpp"
#include "jetflow/stage.hpp"
#include "jetflow/stencils.hpp"
#include "manifold/stencils/frame_checks.hpp"

namespace jetflow {
namespace {

Stencils centred_in_first_rows(const Stencils& all, Index rows) {
  std::vector<Index> chosen;
  Index length = 0;
  for (Index i = 0; i < all.size(); ++i) {
    if (all[i].front() >= rows) continue;
    chosen.push_back(i);
    length += std::ssize(all[i]);
  }
  Stencils kept{Eigen::VectorX<std::int32_t>(length), Eigen::VectorX<Index>::Zero(std::ssize(chosen) + 1)};
  for (Index k = 0; k < std::ssize(chosen); ++k) {
    std::ranges::copy(all[chosen[k]], &kept.rows[kept.starts[k]]);
    kept.starts[k + 1] = kept.starts[k] + std::ssize(all[chosen[k]]);
  }
  return kept;
}

class DropHalo final : public Stage {
  Input<PointCloud> cell{this, "cell", "This rank's cell, without its halo"};
  Input<PointCloud> cloud{this, "cloud", "The cell with its halo"};
  Input<Stencils> all{this, "stencils"};
  Output<Stencils> own{this, "stencils", "Those whose centres lie in the cell"};

  void run(Context& context) const override {
    require_matching(context.get(cloud), context.get(all));
    if (cell_ranks().count() == 1) {
      context.put(own, context.share(all));
    } else {
      context.put(own, centred_in_first_rows(context.get(all), context.get(cell).size()));
    }
  }
};

JETFLOW_STAGE(DropHalo, "drop_halo",
              "Under mpirun, drops the stencils of the halo's points, so that each point is fitted on one rank only.");

}  // namespace
}  // namespace jetflow
