#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "jetflow/stage.hpp"
#include "numerics/limits.hpp"
#include "relations/grid_jets.hpp"
#include "support/text.hpp"

namespace jetflow {
namespace {

/// Rivals and a solver's artefacts are sought up to this order, even when the equation's is lower.
constexpr int usual_jet_order = 4;

/// The rows of each solution: those that share a run and the values of the parameters.
std::vector<std::vector<Index>> rows_by_solution(const PointCloud& cloud) {
  std::map<std::vector<double>, std::vector<Index>> groups;
  std::vector<double> key(1 + cloud.parameters.size());
  for (Index row = 0; row < cloud.size(); ++row) {
    key.front() = cloud.runs.empty() ? 0 : cloud.runs[row];
    std::ranges::copy(cloud.points.row(row).tail(std::ssize(cloud.parameters)), key.begin() + 1);
    groups[key].push_back(row);
  }
  std::vector<std::vector<Index>> solutions;
  for (auto& [values, rows] : groups) solutions.push_back(std::move(rows));
  return solutions;
}

void record_filters(const GridJets& jets, const JetSpace& space, Context& context) {
  for (int axis = 0; axis < space.independent_count(); ++axis) {
    const auto [half_width, degree] = jets.filters.front()[axis].by_order[1].best;
    context.record({fmt::format("filter for {}_{}", space.dependent.front(), space.independent[axis]),
                    fmt::format("degree {} on {} nodes", degree, 2 * half_width + 1)});
  }
  context.record({"noise", jets.noise});
}

class SampleJets final : public Stage {
  Input<PointCloud> cloud{this, "cloud"};
  Output<SampledJets> jets{this, "jets"};
  Option<int> order{this, "order", "Highest derivative; never less than 4", usual_jet_order, between(0, limits::order)};

  void run(Context& context) const override {
    const PointCloud& data = context.get(cloud);
    if (data.space.independent.empty()) throw UserError("an equation needs independent variables; give --independent");
    SampledJets result{data.space.with_order(std::max(*order, usual_jet_order)), data.samples};
    std::vector<TensorGrid> grids;
    for (const std::vector<Index>& rows : rows_by_solution(data)) {
      auto grid = as_tensor_grid(data, rows);
      if (!grid) throw UserError("the samples do not fill a grid");
      if (grid->shortest_axis() >= shortest_usable_axis) grids.push_back(std::move(*grid));
    }
    if (grids.empty()) throw UserError("too few samples");
    const GridJets found = grid_jets(grids, result.space);
    record_filters(found, result.space, context);
    result.solutions = std::ssize(grids);
    result.spacing.resize(result.space.independent_count());
    for (Index axis = 0; axis < result.spacing.size(); ++axis)
      result.spacing[axis] = grids.front().axes[axis].mean_step();
    choose_windows(found.lattices, found.averaged, result);
    context.put(jets, std::move(result));
  }
};

JETFLOW_STAGE(SampleJets, "sample_jets", "Estimates the jets of sampled solutions, and their error, at chosen points.");

}  // namespace
}  // namespace jetflow
