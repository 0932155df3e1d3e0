#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <map>

#include "core/numerics/limits.hpp"
#include "core/numerics/parallel.hpp"
#include "equation/fitted/grid_jets.hpp"
#include "equation/fitted/scattered_jets.hpp"
#include "jetflow/stage.hpp"
#include "support/text.hpp"

namespace jetflow {
namespace {

/// Rivals and a solver's artefacts are sought up to this order, even when the equation's is lower.
constexpr int usual_jet_order = 4;

constexpr Index scattered_sites = 6000;
constexpr Index most_scattered_solutions = 16;

using RowGroups = std::vector<std::vector<Index>>;

void require_supported(const JetSpace& data, const JetSpace& jets) {
  if (data.independent.empty()) throw UserError("an equation needs independent variables; give --independent");
  if (data.order > 0) throw UserError("the cloud must hold the variables alone, without derivatives");
  if (jets.dimension() > limits::jet_dimension) {
    throw UserError(fmt::format(
        "the jets of order {} would have {} coordinates, and the limit is {}; name fewer variables with --dependent",
        jets.order, jets.dimension(), limits::jet_dimension));
  }
}

/// The solutions that are long enough, as grids. Nothing if one of them is scattered.
std::optional<std::vector<TensorGrid>> usable_grids(const PointCloud& cloud, const RowGroups& solutions, int order) {
  std::vector<TensorGrid> grids;
  for (const std::vector<Index>& rows : solutions) {
    if (std::ssize(rows) < shortest_usable_axis(order)) continue;
    std::optional<TensorGrid> grid = as_tensor_grid(cloud, rows);
    if (!grid) return std::nullopt;
    if (grid->shortest_axis() >= shortest_usable_axis(order)) grids.push_back(std::move(*grid));
  }
  return grids;
}

/// The rows of each solution: those that share a run and the values of the parameters.
RowGroups rows_by_solution(const PointCloud& cloud) {
  std::map<std::vector<double>, std::vector<Index>> groups;
  std::vector<double> key(1 + cloud.parameters.size());
  for (Index row = 0; row < cloud.size(); ++row) {
    key.front() = cloud.runs.empty() ? 0 : cloud.runs[row];
    std::ranges::copy(cloud.points.row(row).tail(std::ssize(cloud.parameters)), key.begin() + 1);
    groups[key].push_back(row);
  }
  RowGroups solutions;
  for (auto& [values, rows] : groups) solutions.push_back(std::move(rows));
  return solutions;
}

PointCloud one_solution(const PointCloud& cloud, const std::vector<Index>& rows) {
  PointCloud solution{.space = cloud.space, .points = cloud.points(rows, Eigen::seqN(0, cloud.space.dimension()))};
  if (!cloud.rounding.empty())
    solution.rounding.assign(cloud.rounding.begin(), cloud.rounding.begin() + cloud.space.dimension());
  return solution;
}

void record_filters(const GridJets& jets, const JetSpace& space, Context& context) {
  for (int axis = 0; axis < space.independent_count(); ++axis) {
    const auto [half_width, degree] = jets.filters.front()[axis].by_order[1].best;
    context.record(
        {"fit along " + space.independent[axis], fmt::format("degree {} on {} nodes", degree, 2 * half_width + 1)});
  }
  context.record({"noise", jets.noise});
}

class SampleJets final : public Stage {
  Input<PointCloud> cloud{this, "cloud"};
  Output<SampledJets> jets{this, "jets"};
  Option<int> order{this, "order", "Highest derivative; never less than 4", usual_jet_order, between(0, limits::order)};
  Option<std::optional<int>> degree{this, "degree", "Degree of the local fits; chosen from the data when absent",
                                    between(usual_jet_order, limits::fit_degree)};
  Option<std::optional<int>> points{this, "points", "Points in each local fit; chosen from the data when absent",
                                    between(2, limits::stencil_size)};

  void run(Context& context) const override {
    const PointCloud& data = context.get(cloud);
    SampledJets result{data.space.with_order(std::max(*order, usual_jet_order)), data.samples};
    require_supported(data.space, result.space);
    result.spacing = Vector::Zero(result.space.independent_count());
    const RowGroups solutions = rows_by_solution(data);
    const std::optional<std::vector<TensorGrid>> grids = usable_grids(data, solutions, result.space.order);
    if (grids && !grids->empty()) {
      sample_grids(*grids, result, context);
    } else if (!data.parameters.empty()) {
      // Each sample may have its own parameters, so they are fitted as further coordinates.
      result.solutions = std::ssize(solutions);
      choose_windows({scattered_jets(data, result.space.order, scattered_sites, *degree, *points)}, false, result);
    } else if (grids) {
      throw UserError(fmt::format(
          "too few points: derivatives need {} or more different values of each independent variable in one solution",
          shortest_usable_axis(result.space.order)));
    } else {
      sample_scattered(data, solutions, result);
    }
    if (grids && result.solutions < std::ssize(solutions)) {
      context.warn(
          fmt::format("left out {} too short to use", counted(std::ssize(solutions) - result.solutions, "run")));
    }
    if (solutions.size() > 1) context.record({"solutions used", static_cast<double>(result.solutions)});
    if (!result.points.allFinite() || !result.disturbed.allFinite()) {
      throw UserError("the derivatives overflow; rescale the variables");
    }
    context.put(jets, std::move(result));
  }

  void sample_grids(const std::vector<TensorGrid>& grids, SampledJets& result, Context& context) const {
    const GridJets found = grid_jets(grids, result.space, fixed_filter(result.space));
    record_filters(found, result.space, context);
    result.solutions = std::ssize(grids);
    for (const TensorGrid& grid : grids) {
      for (Index axis = 0; axis < result.spacing.size(); ++axis) {
        result.spacing[axis] += grid.axes[axis].mean_step() / static_cast<double>(grids.size());
      }
    }
    choose_windows(found.lattices, found.averaged, result);
  }

  void sample_scattered(const PointCloud& data, RowGroups solutions, SampledJets& result) const {
    std::ranges::stable_sort(solutions, std::greater{}, &std::vector<Index>::size);
    const std::size_t longest = solutions.front().size();
    std::erase_if(solutions, [&](const std::vector<Index>& rows) { return 4 * rows.size() < longest; });
    result.solutions = std::min(std::ssize(solutions), most_scattered_solutions);
    std::vector<JetLattice> lattices(result.solutions);
    for_each_index(result.solutions, [&](Index k) {
      lattices[k] = scattered_jets(one_solution(data, solutions[k]), result.space.order,
                                   scattered_sites / result.solutions, *degree, *points);
    });
    choose_windows(lattices, false, result);
  }

  /// On a grid the user's points are shared equally among the axes.
  std::optional<FilterSize> fixed_filter(const JetSpace& space) const {
    if (!*degree && !*points) return std::nullopt;
    const double nodes = *points ? std::pow((*points).value_or(0), 1.0 / space.independent_count()) : 0;
    const int half_width = *points ? static_cast<int>(nodes + 1e-9) / 2 : (*degree).value_or(0);
    const int fit_degree = (*degree).value_or(std::clamp(half_width, space.order, 10));
    if (fit_degree < space.order) throw UserError(fmt::format("--order {0} needs --degree {0} or more", space.order));
    if (2 * half_width < fit_degree) {
      throw UserError(fmt::format("a fit of degree {} on this grid needs --neighbors {:.0f} or more", fit_degree,
                                  std::pow(fit_degree / 2 * 2 + 1 + 2 * (fit_degree % 2), space.independent_count())));
    }
    return FilterSize{half_width, fit_degree};
  }
};

JETFLOW_STAGE(SampleJets, "sample_jets", "Estimates the jets of sampled solutions, and their error, at chosen points.");

}  // namespace
}  // namespace jetflow
