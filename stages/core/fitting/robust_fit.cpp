#include "core/fitting/robust_fit.hpp"

#include <algorithm>
#include <cmath>
#include <vector>

#include "core/numerics/quantile.hpp"

namespace jetflow {
namespace {

/// The rows of one of the `count` equal stretches of neighbours.
auto stretch(Index size, Index count, Index number) {
  return Eigen::seq(size * number / count, size * (number + 1) / count - 1);
}

/// The rows whose residual stands far out from those of their neighbours. A sharp feature has no such rows: its
/// neighbours are off as well.
std::vector<Index> isolated_rows(const Vector& residuals, const Vector& weights, double roundoff) {
  constexpr Index neighbours = 16;
  constexpr double median_deviations = 10;  // About 7σ, as a median of so few is itself uncertain.
  const Index count = std::max<Index>(1, residuals.size() / neighbours);
  std::vector<Index> rows;
  for (Index number = 0; number < count; ++number) {
    const auto near = stretch(residuals.size(), count, number);
    const Vector deviations = (residuals(near).array() - median(residuals(near))).abs();
    const double bound = median_deviations * std::max(median(deviations), roundoff);
    for (Index i = 0; i < deviations.size(); ++i) {
      if (deviations[i] > bound && weights[near[i]] > 0) rows.push_back(near[i]);
    }
  }
  return rows;
}

/// Leaves out the isolated rows, if they are rare and hold enough of the residual to matter. Returns how many.
Index leave_out_outliers(const Matrix& residuals, const Vector& roundoff, Vector& weights) {
  constexpr double rare_share = 0.1;
  constexpr double mattering_share = 0.2;
  const Index before = (weights.array() > 0).count();
  for (Index value = 0; value < residuals.cols(); ++value) {
    const Vector column = residuals.col(value);
    const std::vector<Index> rows = isolated_rows(column, weights, roundoff[value]);
    const bool rare = static_cast<double>(rows.size()) <= std::max(1.0, rare_share * static_cast<double>(before));
    if (rare && column(rows).squaredNorm() > mattering_share * column.squaredNorm()) weights(rows).setZero();
  }
  return before - (weights.array() > 0).count();
}

/// The variance of the noise in stretches of neighbours, over its mean. Empty unless it truly varies.
Vector uneven_variances(const Matrix& residuals, const Vector& scatter) {
  constexpr Index least_rows = 48;
  constexpr double even_spread = 3;  // Between the outer deciles. Even noise gives 1.7 in so many rows.
  const Index count = std::min<Index>(128, residuals.rows() / least_rows);
  if (count < 4) return {};
  const Vector squares = (residuals * scatter.cwiseInverse().asDiagonal()).rowwise().squaredNorm();
  Vector variances(count);
  for (Index number = 0; number < count; ++number)
    variances[number] = squares(stretch(squares.size(), count, number)).mean();
  if (quantile(variances, 0.9) <= even_spread * quantile(variances, 0.1)) return {};
  return variances / variances.mean();
}

void even_out(const Vector& variances, Vector& weights) {
  constexpr double least_variance = 0.01;  // One step trusts no stretch more than ten times the others.
  for (Index number = 0; number < variances.size(); ++number) {
    weights(stretch(weights.size(), variances.size(), number)) /=
        std::sqrt(std::max(variances[number], least_variance));
  }
}

/// How many times the variance of independent noise the residuals of neighbours add up to. 1 unless that is beyond
/// chance. Both the fit's own bins and groups of a few rows are tried.
double coherence(const Vector& residuals, Index used_rows, const Expansion& fit, double scatter) {
  constexpr Index group = 4;
  const auto beyond_chance = [](double ratio, Index freedom) {
    return ratio > 1.15 + 3 * std::sqrt(2.0 / static_cast<double>(freedom)) ? ratio : 1;
  };
  const Index groups = residuals.size() / group;
  const double squares = residuals.squaredNorm();
  if (groups == 0 || squares == 0) return 1;
  const double grouped = residuals.head(groups * group).reshaped(group, groups).colwise().sum().squaredNorm();
  const double variance = squares / static_cast<double>(std::max<Index>(1, used_rows - fit.basis.size()));
  return std::max(beyond_chance(grouped / squares, groups), beyond_chance(scatter * scatter / variance, fit.freedom));
}

/// Decides whether the noise is white, and raises the level by whatever makes it less so.
void judge_noise(const Matrix& residuals, Index used_rows, const Vector& roundoff, const Vector& variances,
                 RobustFit& fit) {
  Expansion& expansion = fit.expansion;
  fit.white = true;
  for (Index value = 0; value < residuals.cols(); ++value) {
    if (expansion.scatter[value] <= roundoff[value]) continue;
    const double ratio = coherence(residuals.col(value), used_rows, expansion, expansion.scatter[value]);
    fit.white = fit.white && ratio == 1;
    expansion.level[value] *= std::sqrt(ratio);
  }
  if (variances.size() > 0) expansion.level *= std::sqrt(std::max(1.0, quantile(variances, 0.9)));
}

}  // namespace

RobustFit robust_fit(Observations& data, DegreeRange degrees, const Vector& roundoff) {
  int outlier_rounds = 5;
  int weight_rounds = 2;
  RobustFit fit;
  while (true) {
    fit.expansion = expand(data, degrees, roundoff);
    if (fit.expansion.limit == Expansion::Limit::roundoff) return fit;
    const Matrix residuals =
        data.weights.asDiagonal() * (data.values - polynomial_of(fit.expansion).values(data.sites));

    const Index used_rows = (data.weights.array() > 0).count();
    const Index outliers = outlier_rounds-- > 0 ? leave_out_outliers(residuals, roundoff, data.weights) : 0;
    fit.outliers += outliers;
    if (outliers > 0) continue;
    if (fit.expansion.limit == Expansion::Limit::degree) return fit;

    const Vector variances = uneven_variances(residuals, fit.expansion.level);
    if (variances.size() == 0 || weight_rounds-- == 0) {
      judge_noise(residuals, used_rows, roundoff, variances, fit);
      return fit;
    }
    even_out(variances, data.weights);
  }
}

}  // namespace jetflow
