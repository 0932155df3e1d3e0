// Stencils for samples that are spread unevenly. The error bounds of local fits hold on all points within a multiple
// of the fill distance, the radius of the largest empty ball. A fixed number of nearest points may instead all lie on
// one line of a grid, or in one cluster.
#include <jetflow/plugin.hpp>
#include <jetflow/stencils.hpp>

#include <algorithm>
#include <optional>
#include <string>

#include "radii.hpp"

namespace fill_distance {
namespace {

using namespace jetflow;

constexpr int largest_stencil = 100'000;
constexpr int most_terms = 1000;

/// The global fill distance is this quantile of the local ones, so that a stray point does not widen every stencil.
constexpr double global_quantile = 0.95;

double quantile(std::vector<double> values, double share) {
  const auto place = values.begin() + static_cast<Index>(share * (std::ssize(values) - 1));
  std::ranges::nth_element(values, place);
  return *place;
}

/// C(dimension + degree, degree), the number of points that a polynomial can pass through.
double polynomial_terms(int dimension, int degree) {
  double terms = 1;
  for (int k = 1; k <= degree; ++k) terms = terms * (dimension + k) / k;
  return terms;
}

std::vector<Index> graph_columns(const PointCloud& cloud) {
  std::vector<Index> columns;
  for (Index column = 0; column < cloud.points.cols(); ++column) {
    if (column < cloud.space.independent_count() || column >= cloud.space.dimension()) columns.push_back(column);
  }
  if (std::ssize(columns) != manifold_dimension(cloud)) columns.clear();
  return columns;
}

/// Appends the ball of each point of a run. `rows` tells where the run's points are in the cloud.
void append_balls(Context& context, const Run& run, const std::vector<std::int32_t>& rows,
                  const std::vector<double>& radii, std::vector<std::vector<std::int32_t>>& balls) {
  constexpr Index probes = 16;
  double sampled = 0;
  for (Index i = 0; i < probes; ++i)
    sampled += run.within(i * run.size() / probes, radii[i * run.size() / probes]).size();
  context.require_memory(2 * sizeof(std::int32_t) * sampled / probes * run.size(), "the stencils");

  const Index first = std::ssize(balls);
  balls.resize(first + run.size());
  run.for_each_point([&](Index point) {
    const std::vector<Index> others = run.within(point, radii[point]);
    std::vector<std::int32_t>& ball = balls[first + point];
    ball.reserve(others.size() + 1);
    ball.push_back(rows[point]);
    for (const Index other : others) ball.push_back(rows[other]);
  });
}

Stencils joined(const std::vector<std::vector<std::int32_t>>& balls) {
  Stencils stencils;
  stencils.starts.setZero(std::ssize(balls) + 1);
  for (Index i = 0; i < stencils.size(); ++i) stencils.starts[i + 1] = stencils.starts[i] + std::ssize(balls[i]);
  stencils.rows.resize(stencils.starts[stencils.size()]);
  for (Index i = 0; i < stencils.size(); ++i) std::ranges::copy(balls[i], &stencils.rows[stencils.starts[i]]);
  return stencils;
}

class FillDistance final : public Stage {
  Input<PointCloud> cloud{this, "cloud"};
  Output<Stencils> stencils{this, "stencils", "One for each point, of varying size"};
  Option<std::string> scope{this, "scope", "A fill distance for each point, or one for each run", "local",
                            one_of({"local", "global"})};
  Option<std::optional<double>> multiple{this, "multiple", "The least radius, in fill distances; by default the degree",
                                         between(0.1, 1000)};
  Option<int> degree{this, "degree", "A stencil grows until a fit of this degree is well posed", 4, between(1, 20)};
  Option<int> count{this, "count", "The fewest points in a stencil, centre included", 2, between(2, largest_stencil)};
  Option<int> most{this, "most", "A stencil stops growing at this many points", 2000, between(2, largest_stencil)};
  Option<int> horizon{this, "horizon", "Gaps are looked for among this many nearest points", 128,
                      between(2, largest_stencil)};

  Fit fit_for(const PointCloud& data) const {
    const int dimension = manifold_dimension(data);
    if (dimension < 1) throw UserError("a cloud with no independent variables needs --dimension");
    if (dimension >= data.points.cols())
      throw UserError("the points fill their space; raise --order, or check --dimension");
    if (polynomial_terms(dimension, *degree) > most_terms) {
      throw UserError("the fit has more than " + std::to_string(most_terms) + " terms; lower --degree");
    }
    // With two neighbours for each unknown, the fit averages where it would otherwise interpolate.
    const auto fewest = static_cast<Index>(2 * polynomial_terms(dimension, *degree) - 1);
    return {dimension, *degree, std::max<Index>(*count, fewest), *most, graph_columns(data)};
  }

  void run(Context& context) const override {
    const PointCloud& data = context.get(cloud);
    const Fit fit = fit_for(data);
    std::vector<std::vector<std::int32_t>> runs(std::max<std::size_t>(1, data.run_names.size()));
    for (std::int32_t row = 0; row < data.size(); ++row) runs[data.runs.empty() ? 0 : data.runs[row]].push_back(row);

    std::vector<std::vector<std::int32_t>> balls;
    std::vector<double> fill_distances;
    for (const std::vector<std::int32_t>& rows : runs) {
      if (rows.empty()) continue;
      const Run run(data.points(rows, Eigen::all));
      std::vector<double> radii = local_fill_distances(run, *horizon);
      fill_distances.insert(fill_distances.end(), radii.begin(), radii.end());
      if (*scope == "global") std::ranges::fill(radii, quantile(radii, global_quantile));
      run.for_each_point([&](Index point) {
        radii[point] = well_posed_radius(run, point, (*multiple).value_or(*degree) * radii[point], fit);
        context.progress(1.0 / data.size());
      });
      append_balls(context, run, rows, radii, balls);
    }
    if (balls.empty()) throw UserError("the cloud has no points");

    Stencils result = joined(balls);
    const std::string level = " at order " + std::to_string(data.space.order);
    context.record({"fill distance" + level, quantile(fill_distances, global_quantile)});
    context.record({"neighbors" + level, std::round(static_cast<double>(result.rows.size()) / result.size())});
    context.put(stencils, std::move(result));
  }
};

JETFLOW_STAGE(FillDistance, "fill_distance",
              "Takes all points within a multiple of the fill distance, and more until the fit is well posed.");

}  // namespace
}  // namespace fill_distance

JETFLOW_PLUGIN();
