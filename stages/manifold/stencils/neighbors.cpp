#include <fmt/core.h>

#include <algorithm>
#include <optional>

#include "core/neighbors/all_nearest.hpp"
#include "core/numerics/limits.hpp"
#include "core/numerics/parallel.hpp"
#include "data/rows/clouds.hpp"
#include "jetflow/stage.hpp"
#include "jetflow/stencils.hpp"
#include "manifold/stencils/fit_size.hpp"
#include "manifold/stencils/frame_checks.hpp"
#include "support/text.hpp"

namespace jetflow {
namespace {

using RunRows = std::vector<std::vector<std::int32_t>>;

/// The size of the run that the average point belongs to.
Index typical_run_size(const RunRows& runs, Index points) {
  Index sum = 0;
  for (const auto& rows : runs) sum += std::ssize(rows) * std::ssize(rows);
  return sum / std::max<Index>(points, 1);
}

/// Squared distances must neither overflow nor vanish.
void require_measurable(const SpatialTree& tree) {
  const double extent = (tree.high.row(1) - tree.low.row(1)).maxCoeff();
  if (extent > 1e140 || (extent > 0 && extent < 1e-140)) {
    throw UserError(
        fmt::format("the points spread over {:.1e}, too extreme for distances to be measured; "
                    "rescale the data, or use the default pipeline",
                    extent));
  }
}

/// A run that is shorter than `count` is one whole stencil for each of its points.
Stencils nearest_in_runs(Context& context, const RowMatrix& points, const RunRows& runs, Index count) {
  std::vector<Index> first_stencil{0};
  std::vector<Index> first_row{0};
  for (const auto& rows : runs) {
    first_stencil.push_back(first_stencil.back() + std::ssize(rows));
    first_row.push_back(first_row.back() + std::ssize(rows) * std::min(count, std::ssize(rows)));
  }
  const Index total = first_stencil.back();
  context.require_memory(4.0 * first_row.back() + 8.0 * total * (points.cols() + 4), "the stencils");

  Stencils stencils;
  stencils.rows.resize(first_row.back());
  stencils.starts.resize(total + 1);
  stencils.starts[total] = first_row.back();
  for_each_index(std::ssize(runs), [&](Index run) {
    const Index size = std::ssize(runs[run]);
    const Index length = std::min(count, size);
    for (Index i = 0; i < size; ++i) stencils.starts[first_stencil[run] + i] = first_row[run] + i * length;
    const SpatialTree tree(points, runs[run]);
    require_measurable(tree);
    all_nearest(tree, length, &stencils.rows[first_row[run]],
                [&](Index done) { context.progress(static_cast<double>(done) / total); });
  });
  return stencils;
}

class Neighbors final : public Stage {
  Input<PointCloud> cloud{this, "cloud"};
  Output<Stencils> stencils{this, "stencils", "One for each point, in spatial order"};
  Option<std::optional<int>> count{this, "count",
                                   "Points in each stencil, centre included; by default ample for the fit",
                                   between(2, limits::stencil_size)};
  Option<std::optional<int>> degree{this, "degree", "Degree of the fit to come; by default what the data support",
                                    between(1, limits::fit_degree)};

  void run(Context& context) const override {
    const PointCloud& data = context.get(cloud);
    const int dimension = checked_dimension(data);
    RunRows runs = rows_of_runs(data);
    const Index run_size = typical_run_size(runs, data.size());
    const int fit_degree = (*degree).value_or(*count ? degree_for_stencil(dimension, std::min<Index>(**count, run_size))
                                                     : degree_for_run(dimension, run_size));
    require_fit_within_limits(dimension, fit_degree);
    const int size = (*count).value_or(ample_points(dimension, fit_degree));
    const int fewest = fewest_points(dimension, fit_degree);
    const std::string need =
        fmt::format("a fit of degree {} in {} needs {} points", fit_degree, counted(dimension, "dimension"), fewest);
    if (size < fewest) throw UserError(fmt::format("{}, but the stencils have {}", need, size));

    std::erase_if(runs, [](const auto& rows) { return rows.empty(); });
    const auto short_runs = std::erase_if(runs, [&](const auto& rows) { return std::ssize(rows) < fewest; });
    if (runs.empty()) {
      throw UserError(data.runs.empty() ? fmt::format("too few points: {}, but there are {}", need, data.size())
                                        : fmt::format("every run is too short: {}", need));
    }
    if (short_runs > 0) context.warn(fmt::format("left out {}: {}", counted(short_runs, "short run"), need));
    context.record({fmt::format("neighbors at order {}", data.space.order),
                    static_cast<double>(std::min<Index>(size, data.size()))});
    context.put(stencils, nearest_in_runs(context, data.points, runs, size));
  }
};

JETFLOW_STAGE(Neighbors, "neighbors", "Finds the nearest points to each point, within its run.");

}  // namespace
}  // namespace jetflow
