#include "manifold/patches/pooling.hpp"

#include <algorithm>
#include <cmath>
#include <random>

#include "core/numerics/parallel.hpp"
#include "core/numerics/quantile.hpp"
#include "core/numerics/selection.hpp"
#include "manifold/patches/patch.hpp"
#include "manifold/patches/sheets.hpp"

namespace jetflow {
namespace {

/// The fits of each run. One that is not pooled has none.
using RunFits = std::vector<std::vector<LocalFit>>;

struct JetSample {
  RowMatrix points;
  RowMatrix errors;
  std::vector<std::int32_t> runs;
};

/// `count` sites of the patch, evenly spread. Each run gets others: runs often share their times, and a few of those
/// would make a grid of few lines.
Matrix staggered_sites(const Patch& patch, Index count, Index run) {
  const Index size = patch.sites.rows();
  std::vector<Index> rows = evenly_spaced(size, count);
  for (Index& row : rows) row = (row + run) % size;
  std::ranges::sort(rows);
  return patch.sites(rows, Eigen::all);
}

/// The jets of one patch at about `wished` sites.
JetSample jets_of(const Patch& patch, const JetSpace& space, Index wished, Index run) {
  if (patch.expansion.basis.degree() <= space.order && patch.expansion.limit != Expansion::Limit::roundoff) return {};
  const int margin = std::max(degree_margin, space.order + 1 - patch.expansion.needed_degree);
  const FittedPolynomial fit = polynomial_of(patch.expansion, margin);
  // More jets than the fit has terms would repeat its noise, and pass for independent evidence.
  const Matrix sites = patch.noise > faint_noise ? staggered_sites(patch, fit.basis.size(), 0)
                                                 : staggered_sites(patch, std::max(wished, fit.basis.size()), run);

  const Index n = space.independent_count();
  const Vector widths = patch.inverse_frame.diagonal();
  JetSample jets{RowMatrix(sites.rows(), space.dimension()), RowMatrix::Zero(sites.rows(), space.dimension())};
  jets.points.leftCols(n) = sites * widths.head(n).asDiagonal();
  for (const MultiIndex& by : multi_indices(space.independent_count(), 0, space.order)) {
    const Matrix values = fit.values(sites, by);
    const Matrix errors = fit.variances(sites, by).cwiseSqrt();
    for (int value = 0; value < values.cols(); ++value) {
      const double unit = widths[n + value] / widths(by).prod();
      const int column = space.column({value, by});
      jets.points.col(column) = unit * values.col(value);
      jets.errors.col(column) = unit * errors.col(value);
    }
  }
  jets.points.leftCols(patch.origin.size()).rowwise() += patch.origin.transpose();
  return jets;
}

JetSample jets_of_all(const RunFits& runs, const JetSpace& space) {
  constexpr Index wished_total = 40'000;
  constexpr Index most_in_a_run = 400;
  const Index pooled = std::min(std::ssize(runs), most_pooled_runs(space));
  std::vector<std::vector<JetSample>> parts(runs.size());
  for_each_index(std::ssize(runs), [&](Index run) {
    for (const LocalFit& fit : runs[run]) {
      const Index wished = std::min(most_in_a_run, wished_total / pooled) / std::ssize(runs[run]);
      parts[run].push_back(jets_of(fit.patch(), space, wished, run));
    }
  });
  JetSample all;
  for (std::int32_t run = 0; run < std::ssize(runs); ++run) {
    for (const JetSample& part : parts[run]) all.runs.insert(all.runs.end(), part.points.rows(), run);
  }
  all.points.resize(std::ssize(all.runs), space.dimension());
  all.errors.resizeLike(all.points);
  Index first = 0;
  for (const std::vector<JetSample>& run : parts) {
    for (const JetSample& part : run) {
      if (part.points.size() == 0) continue;
      all.points.middleRows(first, part.points.rows()) = part.points;
      all.errors.middleRows(first, part.points.rows()) = part.errors;
      first += part.points.rows();
    }
  }
  return all;
}

/// The size that the variables' spreads suggest for each column of the jets.
Vector natural_scale(const JetSpace& space, const Vector& scale) {
  Vector natural(space.dimension());
  Index column = space.independent_count();
  natural.head(column) = scale.head(column);
  for (const auto& [value, by] : space.derivatives()) {
    natural[column++] = scale[space.independent_count() + value] / scale(by).prod();
  }
  return natural;
}

/// `scale` is the spread of the variables.
ManifoldSamples pooled_jets(const RunFits& runs, const JetSpace& space, const Vector& scale) {
  constexpr double least_spread = 0.01;  // Of the natural scale: the spread of a constant derivative is only error.
  constexpr double least_weight = 1e-3;
  const JetSample jets = jets_of_all(runs, space);
  if (jets.runs.empty()) return {};

  // The better jets count alike. The worse ones, at the ends of runs or on sharp turns, count less.
  const Vector natural = natural_scale(space, scale);
  const Vector errors = (jets.errors * natural.cwiseInverse().asDiagonal()).rowwise().norm();
  const Vector weights = (quantile(errors, 0.4) / errors.array()).min(1);
  std::vector<Index> rows;
  std::mt19937_64 random;
  for (Index row = 0; row < weights.size(); ++row) {
    if (weights[row] < least_weight) continue;
    rows.push_back(row);
    std::swap(rows.back(), rows[random() % rows.size()]);
  }

  ManifoldSamples samples{.points = jets.points(rows, Eigen::all), .weights = weights(rows)};
  samples.scale = spread_of(samples.points).cwiseMax(least_spread * natural);
  samples.run_dimension = space.independent_count();
  for (const Index row : rows) samples.runs.push_back(jets.runs[row]);
  for (Index column = 0; column < samples.points.cols(); ++column) {
    // A uniform error of this bound has the jets' standard deviation.
    const Vector weighted = samples.weights.cwiseProduct(jets.errors.col(column)(rows));
    samples.rounding.push_back({.absolute = std::sqrt(3 * weighted.cwiseAbs2().mean())});
  }
  return samples;
}

ManifoldSamples bare_points(const PointCloud& cloud) {
  const int columns = cloud.space.dependent_count();
  ManifoldSamples samples{.points = cloud.points.leftCols(columns), .rounding = cloud.rounding};
  samples.scale = spread_of(samples.points);
  if (!samples.rounding.empty()) samples.rounding.resize(columns);
  return samples;
}

}  // namespace

PooledJets pool_jets(const PointCloud& cloud, const Sheets& sheets, const SheetFits& fits) {
  if (sheets.question == Question::point_set) return {[samples = bare_points(cloud)](int) { return samples; }};
  if (!sheets.are_runs_of_family()) return {};
  require_fits_of(cloud, sheets, fits);
  RunFits runs(fits.fits.size());
  for (const Index run : evenly_spaced(std::ssize(runs), most_pooled_runs(cloud.space))) runs[run] = fits.fits[run];
  return {[runs = std::move(runs), space = cloud.space, scale = spread_of(cloud.points)](int order) {
    return pooled_jets(runs, space.with_order(order), scale);
  }};
}

}  // namespace jetflow
