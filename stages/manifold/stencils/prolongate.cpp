#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "core/numerics/limits.hpp"
#include "core/numerics/parallel.hpp"
#include "data/rows/clouds.hpp"
#include "jetflow/stage.hpp"
#include "manifold/stencils/chain_rule.hpp"
#include "manifold/stencils/frame_checks.hpp"

namespace jetflow {
namespace {

constexpr Index stencils_in_a_prolongation = 1024;

void require_prolongable(const PointCloud& cloud) {
  if (cloud.space.independent.empty()) {
    throw UserError("derivatives need independent variables; give --independent, or --order 0 for a bare point cloud");
  }
  const auto graph = cloud.space.independent_count() + std::ssize(cloud.parameters);
  if (manifold_dimension(cloud) != graph) {
    throw UserError(fmt::format("one solution has dimension {}, not {}; tell several apart with --by or --parameters",
                                graph, manifold_dimension(cloud)));
  }
  const JetSpace next = cloud.space.with_order(cloud.space.order + 1);
  if (next.order > limits::order || next.dimension() > limits::jet_dimension) {
    throw UserError(fmt::format("order {} has {} jet coordinates; the limits are order {} and {} coordinates",
                                next.order, next.dimension(), limits::order, limits::jet_dimension));
  }
}

/// The points one order up, in their own rows. Rows at a fold lose their stencil, and rows without one stay unset.
RowMatrix prolonged_points(const PointCloud& cloud, const Stencils& stencils, const Frames& frames,
                           std::vector<std::int32_t>& stencil_of_row) {
  const Index known = cloud.space.dimension();
  const Index parameters = std::ssize(cloud.parameters);
  RowMatrix points(cloud.size(), cloud.space.with_order(cloud.space.order + 1).dimension() + parameters);
  const ChainRule prototype(cloud);
  for_each_block(cloud.size(), stencils_in_a_prolongation, [&](Index first, Index last) {
    points.block(first, 0, last - first, known) = cloud.points.block(first, 0, last - first, known);
    points.middleRows(first, last - first).rightCols(parameters) =
        cloud.points.block(first, known, last - first, parameters);
    ChainRule rule = prototype;
    for (Index row = first; row < last; ++row) {
      std::int32_t& stencil = stencil_of_row[row];
      if (stencil != no_stencil && !rule.apply(frames[stencil], stencils[stencil], &points(row, known)))
        stencil = no_stencil;
    }
  });
  return points;
}

class Prolongate final : public Stage {
  Input<PointCloud> cloud{this, "cloud"};
  Input<Stencils> stencils{this, "stencils"};
  Input<Frames> frames{this, "frames"};
  Output<PointCloud> jets{this, "cloud", "One order higher, less the points at folds and with degenerate stencils"};

  void run(Context& context) const override {
    const PointCloud& data = context.get(cloud);
    require_prolongable(data);
    const JetSpace space = data.space.with_order(data.space.order + 1);
    context.require_memory(8.0 * data.size() * space.dimension(), "the jets");
    std::vector<std::int32_t> stencil_of_row =
        usable_stencils(context, data, context.get(stencils), context.get(frames));
    const Index usable = data.size() - std::ranges::count(stencil_of_row, no_stencil);
    RowMatrix points = prolonged_points(data, context.get(stencils), context.get(frames), stencil_of_row);

    const std::vector<std::int32_t> rows = rows_with_stencil(stencil_of_row);
    const Index kept = std::ssize(rows);
    constexpr std::string_view fold = "the data are no graph over the independent variables";
    if (kept == 0) throw UserError(fmt::format("{}; check --independent", fold));
    if (kept < usable) {
      context.warn(fmt::format("left out {} of {} points at order {} for a fold, where {}", usable - kept, usable,
                               data.space.order, fold));
    }
    if (kept < data.size()) {
      for (Index i = 0; i < kept; ++i) points.row(i) = points.row(rows[i]);
      points.conservativeResize(kept, Eigen::NoChange);
    }
    PointCloud result = with_points(data, rows, std::move(points));
    result.space = space;
    context.put(jets, std::move(result));
  }
};

JETFLOW_STAGE(Prolongate, "prolongate",
              "Appends the derivatives of the next order, from the tangents by the chain rule.");

}  // namespace
}  // namespace jetflow
