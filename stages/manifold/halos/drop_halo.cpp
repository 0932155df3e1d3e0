#include <algorithm>
#include <utility>

#include "data/ranks/sharing.hpp"
#include "jetflow/stage.hpp"
#include "jetflow/stencils.hpp"

namespace jetflow {
namespace {

Stencils centred_in_first_rows(const Stencils& all, Index rows) {
  Stencils kept;
  kept.rows.resize(all.rows.size());
  kept.starts.resize(all.starts.size());
  kept.starts[0] = 0;
  Index count = 0;
  for (Index i = 0; i < all.size(); ++i) {
    if (all[i].front() >= rows) continue;
    std::ranges::copy(all[i], &kept.rows[kept.starts[count]]);
    kept.starts[count + 1] = kept.starts[count] + std::ssize(all[i]);
    ++count;
  }
  kept.rows.conservativeResize(kept.starts[count]);
  kept.starts.conservativeResize(count + 1);
  return kept;
}

class DropHalo final : public Stage {
  Input<PointCloud> cell{this, "cloud", "This rank's cell, without its halo"};
  Input<Stencils> all{this, "stencils", "Of the cell with its halo"};
  Output<Stencils> own{this, "stencils", "Those whose centres lie in the cell"};

  void run(Context& context) const override {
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
