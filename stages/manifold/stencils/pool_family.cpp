#include <fmt/core.h>

#include <algorithm>
#include <optional>
#include <utility>

#include "data/ranks/sharing.hpp"
#include "data/rows/clouds.hpp"
#include "jetflow/stage.hpp"
#include "jetflow/stencils.hpp"
#include "manifold/stencils/local_dimension.hpp"
#include "support/text.hpp"

namespace jetflow {
namespace {

/// A further direction needs this many layers of runs across it, more than a quartic has terms.
constexpr Index layers_in_a_direction = 6;

// How closely a surface has to fit. The samples themselves can show a family to be thin in one direction, but their
// derivatives carry errors that would pass for such a direction.
constexpr double misfit_of_samples = 1e-3;
constexpr double misfit_of_jets = 3e-2;

/// The dimension of the set that runs of dimension `run_dimension` form together. Of several cells, the median.
int pooled_dimension(const PointCloud& pooled, int run_dimension) {
  int highest = run_dimension;
  for (auto runs = std::ssize(pooled.run_names); runs >= layers_in_a_direction; runs /= layers_in_a_direction)
    ++highest;
  int dimension = run_dimension;
  const auto raise = [&](int order, double misfit) {
    const int columns = pooled.space.with_order(order).dimension();
    const int most = std::min(highest, columns);
    if (dimension < most)
      dimension = local_dimension(pooled.points.leftCols(columns), dimension, most, misfit).value_or(dimension);
  };
  raise(0, misfit_of_samples);
  if (pooled.space.order > 0) raise(pooled.space.order, misfit_of_jets);
  std::vector<double> of_cells = from_all(cell_ranks(), {static_cast<double>(dimension)});
  std::ranges::sort(of_cells);
  return static_cast<int>(of_cells[of_cells.size() / 2]);
}

class PoolFamily final : public Stage {
  Input<PointCloud> jets{this, "cloud", "The prolonged runs"};
  Input<PointCloud> samples{this, "samples", "The cloud as it was read, which may state the dimension"};
  Output<PointCloud> pool{this, "cloud", "Without parameters, and without runs unless they are separate sheets"};

  void run(Context& context) const override {
    const PointCloud& family = context.get(jets);
    if (!family.is_family()) {
      context.put(pool, context.share(jets));
      return;
    }
    PointCloud pooled = family;
    pooled.points.conservativeResize(Eigen::NoChange, family.space.dimension());
    if (!pooled.rounding.empty()) pooled.rounding.resize(pooled.rounding.size() - family.parameters.size());
    pooled.parameters.clear();

    const int run_dimension = manifold_dimension(family);
    const std::optional<int> stated = context.get(samples).dimension;
    const int dimension = stated ? *stated : pooled_dimension(pooled, run_dimension);
    pooled.dimension = dimension;
    context.record({"dimension", static_cast<double>(dimension)});
    if (dimension > run_dimension) {
      pooled.runs.clear();
      pooled.run_names.clear();
    } else if (pooled.run_names.size() > 1 && !stated) {
      context.warn(
          fmt::format("the {} are too few or too far apart to form a continuous family, so only fields that "
                      "keep each of them in place are found",
                      counted(std::ssize(pooled.run_names), "run")));
    }

    const std::vector<std::int32_t> rows = distinct_rows(pooled);
    if (std::ssize(rows) < pooled.size()) {
      context.warn(
          fmt::format("left out {} of the pooled family", counted(pooled.size() - std::ssize(rows), "repeated point")));
      pooled = subset(pooled, rows);
    }
    context.put(pool, std::move(pooled));
  }
};

JETFLOW_STAGE(PoolFamily, "pool_family",
              "Pools the jets of a family into one manifold: drops the constants, and finds its dimension.");

}  // namespace
}  // namespace jetflow
