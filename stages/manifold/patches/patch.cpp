#include "manifold/patches/patch.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numbers>
#include <numeric>

#include "core/fitting/robust_fit.hpp"
#include "core/numerics/counting.hpp"
#include "core/numerics/dense.hpp"
#include "core/numerics/limits.hpp"
#include "core/numerics/quantile.hpp"
#include "core/numerics/selection.hpp"

namespace jetflow {
namespace {

/// Noise below this share of the spread is not worth smaller patches or more rows.
constexpr double negligible_noise = 1e-13;

constexpr int most_terms = 256;        ///< Beyond this, more patches are cheaper than a higher degree.
constexpr double rows_per_term = 1.6;  ///< Leaves enough residuals to judge the fit by.
constexpr double runs_per_term = 1.2;  ///< Of a polynomial across the runs.
constexpr Index most_kept_sites = 2048;

DegreeRange degree_range(const ManifoldSamples& samples, std::span<const Index> rows, const FitSettings& settings) {
  if (settings.degree) return {*settings.degree, *settings.degree};
  const auto runs = static_cast<double>(samples.runs.empty() ? 0 : distinct_runs(samples, rows));
  const auto supported = [&](int degree) {
    const int terms = monomial_count(samples.dimension, degree);
    const int across = monomial_count(samples.dimension - samples.run_dimension, degree);
    return terms <= most_terms && rows_per_term * terms < static_cast<double>(rows.size()) &&
           (samples.runs.empty() || runs_per_term * across <= runs);
  };
  int highest = settings.derivatives;
  while (highest < limits::fit_degree && supported(highest + 1)) ++highest;
  return {std::min(highest, settings.derivatives + 1), highest};
}

/// Sets the patch's origin and frame, and returns the points in them.
Matrix chart(const ManifoldSamples& samples, const Matrix& points, Patch& patch) {
  patch.origin = column_quantiles(points, 0.5);
  Matrix local = (points.rowwise() - patch.origin.transpose()) * samples.scale.cwiseInverse().asDiagonal();
  Matrix axes = Matrix::Identity(points.cols(), points.cols());
  if (const int count = samples.chart_columns.value_or(0); count > 0) {
    const Matrix leading = local.leftCols(count).rowwise() - local.leftCols(count).colwise().mean();
    axes.topLeftCorner(count, count) = symmetric_eigen(leading.transpose() * leading).vectors.rowwise().reverse();
    local = local * axes;
  }
  const int d = samples.dimension;
  const Vector low = local.leftCols(d).colwise().minCoeff();
  const Vector high = local.leftCols(d).colwise().maxCoeff();
  Vector widths = Vector::Ones(points.cols());
  widths.head(d) = (high.array() > low.array()).select((high - low) / 2, 1.0);
  patch.frame = widths.cwiseInverse().asDiagonal() * axes.transpose() * samples.scale.cwiseInverse().asDiagonal();
  patch.inverse_frame = samples.scale.asDiagonal() * axes * widths.asDiagonal();
  patch.origin += samples.scale.asDiagonal() * (axes.leftCols(d) * (low + high) / 2);
  return (points.rowwise() - patch.origin.transpose()) * patch.frame.transpose();
}

/// Orders the rows as the leaves of a k-d tree, so that any stretch of them is a compact set.
void order_as_neighbours(const Eigen::Ref<const Matrix>& sites, std::span<Index> rows) {
  if (rows.size() <= 4) return;
  Index axis = 0;
  double widest = -1;
  for (Index candidate = 0; candidate < sites.cols(); ++candidate) {
    double sum = 0;
    double squares = 0;
    for (const Index row : rows) {
      sum += sites(row, candidate);
      squares += sites(row, candidate) * sites(row, candidate);
    }
    if (const double spread = squares - sum * sum / static_cast<double>(rows.size()); spread > widest) {
      widest = spread;
      axis = candidate;
    }
  }
  const double* along = sites.col(axis).data();
  const double* tie_break = sites.col((axis + 1) % sites.cols()).data();
  const std::size_t half = rows.size() / 2;
  std::ranges::nth_element(rows, rows.begin() + static_cast<Index>(half), [&](Index a, Index b) {
    return along[a] < along[b] || (along[a] == along[b] && tie_break[a] < tie_break[b]);
  });
  order_as_neighbours(sites, rows.first(half));
  order_as_neighbours(sites, rows.subspan(half));
}

Observations observations(const ManifoldSamples& samples, std::span<const Index> rows, const Matrix& local) {
  std::vector<Index> order(rows.size());
  std::iota(order.begin(), order.end(), 0);
  const Index d = samples.dimension;
  order_as_neighbours(local.leftCols(d), order);
  Observations data{local.leftCols(d)(order, Eigen::all), local.rightCols(local.cols() - d)(order, Eigen::all),
                    Vector::Ones(local.rows())};
  if (samples.weights.size() == 0) return data;
  for (Index i = 0; i < local.rows(); ++i) data.weights[i] = samples.weights[rows[order[i]]];
  return data;
}

/// The standard deviation of the known error of each column, for values of these `sizes`.
Vector rounding_errors(const ManifoldSamples& samples, const Vector& sizes) {
  Vector errors = Vector::Zero(sizes.size());
  for (Index column = 0; column < std::ssize(samples.rounding); ++column) {
    const Rounding& rounding = samples.rounding[column];
    errors[column] = std::max(rounding.absolute, rounding.relative * sizes[column]) / std::numbers::sqrt3;
  }
  return errors;
}

/// The half-widths of the patch, as shares of the spread of all samples.
Vector half_widths(const ManifoldSamples& samples, const Patch& patch) {
  return (samples.scale.cwiseInverse().asDiagonal() * patch.inverse_frame.leftCols(samples.dimension)).colwise().norm();
}

/// Noise in a chart's own coordinates biases the fit by about σ²/width, which no number of rows averages away.
void judge_chart(const ManifoldSamples& samples, Patch& patch) {
  constexpr double folded_thickness = 0.2;
  patch.thickness = patch.noise / half_widths(samples, patch).minCoeff();
  patch.folded = patch.thickness > folded_thickness;
  patch.expansion.level *= std::sqrt(1 + patch.thickness * patch.thickness * static_cast<double>(patch.points));
}

double slope_error(const ManifoldSamples& samples, const Patch& patch, const FittedPolynomial& polynomial) {
  const Matrix sites = patch.sites(evenly_spaced(patch.sites.rows(), 15), Eigen::all);
  const Vector widths = half_widths(samples, patch);
  Vector variances = Vector::Zero(sites.rows());
  for (int axis = 0; axis < samples.dimension; ++axis) {
    variances += polynomial.variances(sites, {axis}).rowwise().sum() / (widths[axis] * widths[axis]);
  }
  return std::sqrt(median(variances));
}

Matrix used_sites(const Observations& data) {
  std::vector<Index> used;
  for (Index row = 0; row < data.weights.size(); ++row) {
    if (data.weights[row] > 0) used.push_back(row);
  }
  std::vector<Index> kept = evenly_spaced(std::ssize(used), most_kept_sites);
  for (Index& row : kept) row = used[row];
  return data.sites(kept, Eigen::all);
}

/// A fit of a given degree has no spare terms that would show what it lacks. If the next degrees gain nothing, it lacks
/// nothing, and its error is the scatter alone.
void test_lack_of_fit(const Observations& data, const Vector& roundoff, Expansion& fit) {
  const int probed = fit.basis.degree() + degree_margin;
  const int terms = monomial_count(fit.basis.variables(), probed);
  if (terms > most_terms || rows_per_term * terms >= static_cast<double>(data.sites.rows())) return;
  const Expansion probe = expand(data, {probed, probed}, roundoff);
  if (probe.needed_degree <= fit.basis.degree() && !polynomial_of(probe, 1).blind)
    fit.level = fit.scatter.cwiseMax(probe.level);
}

Patch fit_rows(const ManifoldSamples& samples, std::span<const Index> rows, DegreeRange degrees) {
  const Matrix points = samples.points(rows, Eigen::all);
  Patch patch;
  Observations data = observations(samples, rows, chart(samples, points, patch));
  const Matrix to_values = patch.frame.bottomRows(data.values.cols()).cwiseAbs();
  const Vector sizes = column_quantiles(points.cwiseAbs(), 0.97);  // Outliers aside.
  const Vector largest = to_values * sizes;
  const Vector roundoff = std::numeric_limits<double>::epsilon() * largest.cwiseMax(flat_range);
  RobustFit fit = robust_fit(data, degrees, roundoff);

  patch.expansion = std::move(fit.expansion);
  Expansion& expansion = patch.expansion;
  if (degrees.lowest == degrees.highest && expansion.limit == Expansion::Limit::degree && !samples.chart_columns) {
    test_lack_of_fit(data, roundoff, expansion);
  }
  patch.sites = used_sites(data);
  patch.points = std::ssize(rows);
  patch.outliers = fit.outliers;
  patch.noise = expansion.scatter.maxCoeff();
  patch.flat = !samples.chart_columns && data.values.cwiseAbs().maxCoeff() < flat_range;

  // Values with few digits that fit to round-off were exact. Otherwise the fit is no better than their rounding.
  patch.rounding = to_values * rounding_errors(samples, sizes / 2);
  const Vector floor = (expansion.scatter.array() > negligible_noise).select(patch.rounding, 0.0);
  // Errors that differ from row to row average out in a better fit. Those that the rows of a run share do not.
  const Vector attainable = samples.runs.empty() ? roundoff : Vector(floor.cwiseMax(roundoff));
  const bool at_floor = (expansion.scatter.array() <= attainable.array().max(negligible_noise)).all();
  expansion.level = expansion.level.cwiseMax(floor);
  if (samples.may_fold()) judge_chart(samples, patch);

  // Two sheets over one chart look like noise, so only smaller patches can tell.
  patch.resolved = at_floor || patch.flat || (fit.white && !samples.may_fold());
  const FittedPolynomial polynomial = polynomial_of(expansion);
  patch.white = fit.white && patch.noise > faint_noise && !polynomial.blind;
  patch.degree = polynomial.basis.degree();
  patch.value_error = expansion.level.maxCoeff() *
                      std::sqrt(static_cast<double>(polynomial.basis.size()) / static_cast<double>(patch.points));
  patch.slope_error = slope_error(samples, patch, polynomial);
  return patch;
}

}  // namespace

Vector spread_of(const RowMatrix& points) {
  constexpr double outer_share = 0.005;
  constexpr double least_share = 1e-60;  // A narrow pulse can lie wholly in the outer values, and must not overflow.
  const auto deviation = [](const Vector& values) {
    return Vector(values.array() - values.mean()).stableNorm() / std::sqrt(static_cast<double>(values.size()));
  };
  const std::vector<Index> rows = evenly_spaced(points.rows(), 4096);
  Vector spread(points.cols());
  for (Index column = 0; column < points.cols(); ++column) {
    const Vector values = points(rows, column);
    const double low = quantile(values, outer_share);
    const double high = quantile(values, 1 - outer_share);
    const double whole = deviation(values.array() - low);
    const double inner = deviation(values.cwiseMax(low).cwiseMin(high).array() - low);
    spread[column] = inner > least_share * whole ? inner : whole;
    if (spread[column] == 0) spread[column] = low == 0 ? 1 : std::abs(low);
  }
  return spread;
}

Index distinct_runs(const ManifoldSamples& samples, std::span<const Index> rows) {
  std::vector<std::int32_t> runs;
  for (const Index row : rows) runs.push_back(samples.runs[row]);
  std::ranges::sort(runs);
  return std::ranges::unique(runs).begin() - runs.begin();
}

Index fewest_points(int dimension, const FitSettings& settings) {
  if (settings.degree) return monomial_count(dimension, *settings.degree) + 1;
  return monomial_count(dimension, settings.derivatives + 1) + 2;
}

std::optional<Patch> fit_patch(const ManifoldSamples& samples, std::span<const Index> rows,
                               const FitSettings& settings) {
  if (std::ssize(rows) < fewest_points(samples.dimension, settings)) return std::nullopt;
  const DegreeRange degrees = degree_range(samples, rows, settings);
  const Index ample = ample_rows(monomial_count(samples.dimension, degrees.highest));
  if (std::ssize(rows) <= 3 * ample / 2 || settings.points) return fit_rows(samples, rows, degrees);

  // More rows help only against noise.
  const std::span<const Index> sample = rows.first(ample);
  Patch patch = fit_rows(samples, sample, degree_range(samples, sample, settings));
  const bool noisy = patch.expansion.limit == Expansion::Limit::noise || settings.degree;
  if (noisy && patch.noise > negligible_noise && !patch.flat) return fit_rows(samples, rows, degrees);
  return patch;
}

}  // namespace jetflow
