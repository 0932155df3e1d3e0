#include "symmetry/nullspace/criterion.hpp"

#include <algorithm>
#include <cmath>

#include "core/numerics/dense.hpp"
#include "symmetry/conditions/gsvd.hpp"

namespace jetflow {
namespace {

double degrees_or_many(double degrees) { return degrees > 0 ? degrees : 1e4; }

}  // namespace

RatioBounds ratio_bounds(double degrees, double scale_degrees, double significance) {
  constexpr double order_of_magnitude = 5;  // A variance from so few samples is good to a factor of ten.
  const auto quantile = [&](double tail) {
    return std::sqrt(
        fisher_f_quantile(tail, degrees_or_many(degrees), scale_degrees > 0 ? scale_degrees : order_of_magnitude));
  };
  return {quantile(significance), quantile(significance * significance)};
}

RatioBounds ranked_bounds(const Conditions& conditions, Index count, double significance) {
  // As in a regression, each coefficient that is fitted takes the error of one condition out of the residual.
  const auto fitted = static_cast<double>(conditions.factor.cols() - count);
  const double left =
      1 - std::min(most_fitted_share, fitted / static_cast<double>(std::max<Index>(1, conditions.rows)));
  const double degrees = left * degrees_or_many(conditions.degrees_of_freedom);
  // Weights that suit k fields on average can crowd the error of one of them into a k-th of the conditions.
  const Index sharing = conditions.modelled_share > 0 ? std::min(count, most_weighted_fields) : 1;
  const auto [holds, fails] =
      ratio_bounds(degrees / static_cast<double>(sharing), conditions.scale_degrees_of_freedom, significance);
  // The largest singular value of an f × k Gaussian matrix is about √f + √(k − 1). Allowing for that in `fails` alone
  // leaves the worst of several generators undecided more often, and lets no other field pass among them.
  const double worst = 1 + std::sqrt(static_cast<double>(count - 1) / degrees);
  return {std::sqrt(left) * holds, std::sqrt(left) * worst * fails};
}

double ratio_of(const Matrix& factor, const Matrix& error, const Matrix& fields) {
  const double residual = (factor * fields).norm();
  const double round_off = round_off_level * factor.norm() * fields.norm();
  return residual == 0 ? 0 : residual / std::hypot((error * fields).norm(), round_off);
}

double typical_residual(const Matrix& factor) { return factor.norm() / std::sqrt(factor.cols()); }

double largest_residual(const Matrix& factor, const Matrix& fields) {
  const Matrix residuals = factor * orthogonal_factor(fields, fields.cols());
  return std::sqrt(std::max(0.0, symmetric_eigen(residuals.transpose() * residuals).values.maxCoeff()));
}

double break_size(const Conditions& conditions, double residual) {
  return residual == 0 ? 0 : residual / (conditions.gain * typical_residual(conditions.factor));
}

Conditions with_tolerance(Conditions conditions, const Criterion& criterion) {
  const double tolerance = criterion.tolerance.value_or(0);
  if (tolerance == 0) return conditions;
  const double share = conditions.gain * tolerance / ranked_bounds(conditions, 1, criterion.significance).holds;
  const auto raise = [&](const Matrix& factor, Matrix& error) {
    error = stacked_factor(error, share * typical_residual(factor) * Matrix::Identity(factor.cols(), factor.cols()));
  };
  raise(conditions.factor, conditions.error);
  for (RegionConditions& region : conditions.regions) raise(region.factor, region.error);
  return conditions;
}

double resolution_of(const Conditions& conditions, const Matrix& fields, double holds) {
  if (conditions.factor.isZero(0)) return round_off_level;
  // The error can cancel a part of the break, but no larger one than `holds`.
  const double error = break_size(conditions, largest_residual(conditions.error, fields));
  return std::min(1.0, 2 * holds * std::hypot(error, round_off_level));
}

}  // namespace jetflow
