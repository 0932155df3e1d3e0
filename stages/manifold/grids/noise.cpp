#include "manifold/grids/noise.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "core/numerics/parallel.hpp"
#include "core/numerics/quantile.hpp"
#include "core/statistics/distributions.hpp"
#include "manifold/grids/filters.hpp"

namespace jetflow {
namespace {

constexpr int difference_order = 8;

/// What a solver's round-off adds up to, relative to the values.
constexpr double round_off = 1e-14;

/// Smoothing is chosen on about so many nodes, and with at most so many on each side.
constexpr Index nodes_for_choice = 300'000;
constexpr Index series_nodes_for_choice = 6000;
constexpr int widest_side = 160;

/// The highest differences along one axis, scaled so that white noise keeps its variance.
struct Differences {
  LineOperator line;
  Vector own_weights;  ///< Of each node in its own difference.
};

std::vector<Differences> highest_differences(const Grid& grid) {
  std::vector<Differences> all;
  for (const Vector& nodes : grid.axes) {
    const auto order = static_cast<int>(std::min<Index>(difference_order, nodes.size() - 1));
    Differences differences{polynomial_filter(nodes, order + 1, order, order), Vector(nodes.size())};
    LineOperator& line = differences.line;
    line.weights.rowwise().normalize();
    for (Index k = 0; k < nodes.size(); ++k) differences.own_weights[k] = line.weights(k, k - line.first[k]);
    all.push_back(std::move(differences));
  }
  return all;
}

Vector joined(const std::vector<Vector>& parts) {
  std::vector<double> all;
  for (const Vector& part : parts) all.insert(all.end(), part.begin(), part.end());
  return Eigen::Map<const Vector>(all.data(), std::ssize(all));
}

/// The entries of a field at the nodes that have data.
Vector where_known(const Vector& field, const Grid& grid, Index variable) {
  std::vector<Index> known;
  for (Index node = 0; node < field.size(); ++node) {
    if (std::isfinite(grid.variances(node, variable))) known.push_back(node);
  }
  return field(known);
}

void measure_variable(SampledJets& solutions,
                      const std::vector<std::shared_ptr<const std::vector<Differences>>>& highest, Index variable,
                      double significance) {
  std::vector<Grid>& grids = solutions.grids;
  std::vector<std::vector<Vector>> differences(solutions.space.independent_count());
  double noise = std::numeric_limits<double>::infinity();
  Index size = 0;
  for (Index axis = 0; axis < std::ssize(differences); ++axis) {
    std::vector<Vector> known;
    for (std::size_t k = 0; k < grids.size(); ++k) {
      differences[axis].emplace_back(
          apply((*highest[k])[axis].line, grids[k].values.col(variable), shape_of(grids[k]), axis).cwiseAbs());
      known.push_back(where_known(differences[axis].back(), grids[k], variable));
    }
    const Vector sizes = joined(known);
    size = sizes.size();
    noise = std::min(noise, median(sizes) / normal_quantile(0.25));
  }
  std::vector<Vector> stated;
  double largest = 0;
  for (const Grid& grid : grids) {
    stated.push_back(where_known(grid.variances.col(variable), grid, variable));
    largest = std::max(largest, grid.values.col(variable).cwiseAbs().maxCoeff());
  }
  noise = std::max(noise, round_off * (largest > 0 ? largest : 1));
  // Stated errors keep their pattern. What they fall short of the measured level is added to each.
  const double usual = median(joined(stated));
  const double unstated = std::max(noise * noise - usual, std::pow(round_off * largest, 2));
  solutions.noise[variable] = std::sqrt(usual + unstated);

  const double limit = chi_squared_quantile(significance / static_cast<double>(size * std::ssize(differences)), 1);
  for (std::size_t k = 0; k < grids.size(); ++k) {
    const Eigen::ArrayXd expected = grids[k].variances.col(variable).array() + unstated;
    Eigen::ArrayXd variances = expected;
    std::vector<Vector> own_weights;
    for (const Differences& along : *highest[k]) own_weights.push_back(along.own_weights);
    for (Index axis = 0; axis < std::ssize(differences); ++axis) {
      const Eigen::ArrayXd squares = differences[axis][k].array().square();
      LineOperator carry = (*highest[k])[axis].line;
      carry.weights = carry.weights.cwiseAbs2();
      variances += (squares > limit * apply(carry, expected.matrix(), shape_of(grids[k]), axis).array())
                       .select(squares / coordinate_field(own_weights, axis).array().square(), 0);
    }
    grids[k].variances.col(variable) = variances;
  }
}

/// The middle stretches of some grids, spread over all of them.
std::vector<Grid> sample_for_choice(const std::vector<Grid>& grids) {
  Index total = 0;
  for (const Grid& grid : grids) total += grid.values.rows();
  const bool is_series = grids.front().axes.size() == 1;
  // On a series every node may need weights of its own.
  const Index budget = is_series ? series_nodes_for_choice : nodes_for_choice;
  const Index stride = std::min(std::ssize(grids), (total + budget - 1) / budget);
  const Index share = budget / ((std::ssize(grids) + stride - 1) / stride);
  std::vector<Grid> sample;
  for (Index k = 0; k < std::ssize(grids); k += stride) {
    const Grid& grid = grids[k];
    const Index length = grid.axes[0].size();
    const Index slab = grid.values.rows() / length;
    const Index kept = std::min(length, std::max<Index>(share / slab, widest_side / 2));
    const Index first = (length - kept) / 2;
    sample.push_back({grid.axes, grid.values.middleRows(first * slab, kept * slab),
                      grid.variances.middleRows(first * slab, kept * slab)});
    sample.back().axes[0] = grid.axes[0].segment(first, kept);
  }
  return sample;
}

struct Smoothed {
  std::vector<Vector> fields;
  double risk = 0;         ///< Mallows' Cp: the mean square error, over the variance of the noise.
  double noise_share = 0;  ///< Of that variance, what is left.
};

Smoothed smoothed(const std::vector<Grid>& grids, const std::vector<Vector>& fields, Index variable, Index axis,
                  Index width, int degree, double noise_share) {
  const auto filters = for_distinct_axes<LineOperator>(
      grids, [&](const Grid& grid) { return polynomial_filter(grid.axes[axis], width, degree, 0); });
  Smoothed result;
  double count = 0;
  for (std::size_t k = 0; k < grids.size(); ++k) {
    const LineOperator& filter = *filters[k];
    result.fields.push_back(apply(filter, fields[k], shape_of(grids[k]), axis));
    const Eigen::ArrayXd variances = noise_share * grids[k].variances.col(variable);
    const auto known = static_cast<double>(variances.isFinite().count());
    double trace = 0;
    for (Index row = 0; row < filter.rows(); ++row) trace += filter.weights(row, row - filter.first[row]);
    const double lines = known / static_cast<double>(filter.rows());
    result.risk += ((result.fields[k] - fields[k]).array().square() / variances).sum() - known + 2 * trace * lines;
    result.noise_share += filter.weights.squaredNorm() * lines;
    count += known;
  }
  result.risk /= count;
  result.noise_share *= noise_share / count;
  return result;
}

/// Smooths along one axis after the other, each with the width that suits the noise that is left.
Smoothed smooth_best(SampledJets& solutions, const std::vector<Grid>& grids, Index variable, std::optional<int> given) {
  Smoothed current{.noise_share = 1};
  for (const Grid& grid : grids) current.fields.emplace_back(grid.values.col(variable));
  const int degree = solutions.smoothing_degree;
  for (Index axis = 0; axis < solutions.smoothing.cols(); ++axis) {
    Smoothed best{current.fields, given ? std::numeric_limits<double>::infinity() : 1, current.noise_share};
    for (int side = given.value_or(degree / 2 + 1); side <= given.value_or(widest_side); side += (side + 1) / 2) {
      Smoothed tried = smoothed(grids, current.fields, variable, axis, 2 * side + 1, degree, current.noise_share);
      if (tried.risk >= best.risk) break;
      best = std::move(tried);
      solutions.smoothing(variable, axis) = side;
    }
    current = std::move(best);
  }
  return current;
}

/// The mean square of a field's change over one step.
double step_variance(const std::vector<Grid>& grids, const std::vector<Vector>& fields, Index variable, Index axis) {
  std::vector<Vector> steps;
  for (std::size_t k = 0; k < grids.size(); ++k) {
    const Index count = grids[k].axes[axis].size();
    const LineOperator step = polynomial_filter(Vector::LinSpaced(count, 1, static_cast<double>(count)), 2, 1, 1);
    steps.push_back(where_known(apply(step, fields[k], shape_of(grids[k]), axis), grids[k], variable));
  }
  return joined(steps).array().square().mean();
}

}  // namespace

void measure_noise(SampledJets& solutions, double significance) {
  const auto highest = for_distinct_axes<std::vector<Differences>>(solutions.grids, highest_differences);
  solutions.noise.resize(solutions.space.dependent_count());
  for_each_index(solutions.noise.size(),
                 [&](Index variable) { measure_variable(solutions, highest, variable, significance); });
}

void choose_smoothing(SampledJets& solutions, std::optional<int> side) {
  const std::vector<Grid> grids = sample_for_choice(solutions.grids);
  solutions.smoothing.setZero(solutions.space.dependent_count(), solutions.space.independent_count());
  solutions.spread.resize(solutions.smoothing.rows());
  Matrix lengths(solutions.smoothing.rows(), solutions.smoothing.cols());
  for_each_index(lengths.rows(), [&](Index variable) {
    const Smoothed best = smooth_best(solutions, grids, variable, side);
    std::vector<Vector> known(grids.size());
    for (std::size_t k = 0; k < grids.size(); ++k) known[k] = where_known(best.fields[k], grids[k], variable);
    const Eigen::ArrayXd values = joined(known);
    const double variance = (values - values.mean()).square().mean();
    const double noise_left = best.noise_share * std::pow(solutions.noise[variable], 2);
    solutions.spread[variable] = std::sqrt(std::max(0.0, variance - noise_left));
    for (Index axis = 0; axis < lengths.cols(); ++axis) {
      const double step = step_variance(grids, best.fields, variable, axis);
      const auto whole = static_cast<double>(grids.front().axes[axis].size());
      lengths(variable, axis) = step > 0 ? std::clamp(std::sqrt(variance / step), 1.0, whole) : whole;
    }
  });
  solutions.correlation_length = lengths.colwise().minCoeff();
}

}  // namespace jetflow
