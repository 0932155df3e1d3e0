#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "core/numerics/counting.hpp"
#include "core/numerics/limits.hpp"
#include "core/statistics/distributions.hpp"
#include "jetflow/stage.hpp"
#include "manifold/grids/gridding.hpp"
#include "manifold/grids/noise.hpp"
#include "manifold/grids/series.hpp"
#include "support/text.hpp"

namespace jetflow {
namespace {

/// A solver's truncation terms reach this order, even when the equation's is lower.
constexpr int usual_jet_order = 4;
constexpr int usual_smoothing_degree = 6;

void require_supported(const JetSpace& data, const JetSpace& jets) {
  if (data.independent.empty()) throw UserError("an equation needs independent variables; give --independent");
  if (data.order > 0) throw UserError("the cloud must hold the variables alone, without derivatives");
  if (jets.dimension() > limits::jet_dimension) {
    throw UserError(fmt::format(
        "the jets of order {} would have {} coordinates, and the limit is {}; name fewer variables with --dependent",
        jets.order, jets.dimension(), limits::jet_dimension));
  }
}

void unwrap_angles(SampledJets& solutions, Context& context) {
  for (int variable = 0; variable < solutions.space.dependent_count(); ++variable) {
    if (const std::optional<double> turn = unwrap(solutions.grids, variable)) {
      context.warn(fmt::format("{} jumps by {}; it was taken for an angle, and continued across the jumps",
                               solutions.space.dependent[variable], *turn == 360 ? "360" : "2π"));
    }
  }
}

void report(const Gridding& gridding, const JetSpace& space, Context& context) {
  if (gridding.grids.empty()) {
    throw UserError(fmt::format(
        "too few points: derivatives need {} or more different values of each independent variable in one solution",
        shortest_axis));
  }
  if (gridding.short_runs > 0) {
    context.warn(fmt::format("left out {} too short to use", counted(gridding.short_runs, "run")));
  }
  if (gridding.rows_per_stamp > 1) {
    context.warn(fmt::format("{} different rows share each value of {}; they were taken for evenly spaced, in order",
                             gridding.rows_per_stamp, space.independent[0]));
  }
  if (gridding.resampled_nodes > 0) context.record({"nodes resampled", static_cast<double>(gridding.resampled_nodes)});
}

class SampleJets final : public Stage {
  Input<PointCloud> cloud{this, "cloud"};
  Output<SampledJets> jets{this, "jets"};
  Option<int> order{this, "order", "Highest derivative; never less than 4", usual_jet_order, between(0, limits::order)};
  Option<std::optional<int>> degree{this, "degree", "Degree of the local fits; chosen from the data when absent",
                                    between(usual_jet_order, limits::fit_degree)};
  Option<std::optional<int>> points{this, "points", "Points in each local fit; chosen from the data when absent",
                                    between(2, limits::stencil_size)};
  Option<double> significance{this, "significance", "Chance of taking any good sample for an outlier",
                              default_significance, between(1e-12, 0.5)};

  void run(Context& context) const override {
    const PointCloud& data = context.get(cloud);
    SampledJets result{data.space.with_order(std::max(*order, usual_jet_order)), data.parameters, data.inputs,
                       data.time, data.samples};
    require_supported(data.space, result.space);
    const std::optional<int> side = given_side(data.space.independent_count());
    Gridding gridding = put_on_grids(data, {*degree, *points}, *significance);
    report(gridding, data.space, context);
    result.grids = std::move(gridding.grids);
    if (data.space.independent_count() == 1) unwrap_angles(result, context);

    measure_noise(result, *significance);
    result.smoothing_degree = (*degree).value_or(usual_smoothing_degree);
    choose_smoothing(result, side);
    if (!result.noise.allFinite() || !result.spread.allFinite()) {
      throw UserError("the squares of the values overflow; rescale the variables");
    }
    for (int variable = 0; variable < data.space.dependent_count(); ++variable) {
      context.record({"noise of " + data.space.dependent[variable], result.noise[variable]});
    }
    context.put(jets, std::move(result));
  }

  /// On a grid the user's points are shared equally among the axes.
  std::optional<int> given_side(int axes) const {
    if (!*points) return std::nullopt;
    const int side = static_cast<int>(std::pow((*points).value_or(0), 1.0 / axes) + 1e-9) / 2;
    const int fit_degree = (*degree).value_or(0);
    if (2 * side < fit_degree) {
      throw UserError(fmt::format("a fit of degree {} on this grid needs --neighbors {:.0f} or more", fit_degree,
                                  std::pow((fit_degree + 1) / 2 * 2 + 1, axes)));
    }
    return std::max(side, 1);
  }
};

JETFLOW_STAGE(SampleJets, "sample_jets",
              "Puts sampled solutions on grids, measures their noise, and chooses the smoothing for their jets.");

}  // namespace
}  // namespace jetflow
