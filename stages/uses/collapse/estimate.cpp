#include "uses/collapse/estimate.hpp"

#include <algorithm>

#include "core/statistics/distributions.hpp"
#include "uses/collapse/misfit.hpp"
#include "uses/collapse/search.hpp"

namespace jetflow::scaling {
namespace {

/// 0 for each row beyond `cut` that stands alone, and 1 for the others. Rows that miss the form together show a break.
Vector inlier_weights(const std::vector<Index>& order, const Vector& residuals, double cut) {
  const Index rows = residuals.size();
  Vector weights = Vector::Ones(rows);
  for (Index k = 0; k < rows; ++k) {
    const double residual = residuals[order[k]];
    if (std::abs(residual) <= cut) continue;
    int companions = 0;
    for (Index j = std::max<Index>(k - 2, 0); j <= std::min(k + 2, rows - 1); ++j) {
      const double share = residuals[order[j]] / residual;
      companions += static_cast<int>(j != k && share * std::abs(residual) > cut / 2 && share > 0.1);
    }
    const bool is_end = k == 0 || k == rows - 1;
    if (companions < (is_end ? 1 : 2)) weights[order[k]] = 0;
  }
  return weights;
}

/// Least squares without the outliers, which get the weight 0. The robust fit gives the first list of them.
Fit without_outliers(const Table& table, Fit fit, double significance) {
  const Target target = target_of(table, fit.form);
  const std::vector<Index> order = neighbor_order(table, fit.form);
  const auto rows = static_cast<double>(table.size());
  const double least =
      std::max(fit.form.scatter == Scatter::stated ? 1.0 : 0.0, numerical_floor(target, fit.form) / target.unit());
  double degrees = std::max(rows - static_cast<double>(fit.unknowns()), 1.0);
  double scale = fit.scale * std::sqrt(rows / degrees);
  for (int pass = 0; pass < 4 && std::isfinite(fit.deviance); ++pass) {
    // Bonferroni's bound: in the given share of tables with normal errors, any row is lost.
    const double cut = std::max(scale, least) * student_t_quantile(significance / (2 * rows), degrees);
    const Vector weights = inlier_weights(order, fit.residuals, cut);
    if (weights == fit.weights) break;
    fit.weights = weights;
    fit = improved(table, target, std::move(fit), Descent::weighted, 10);
    degrees = std::max(weights.sum() - static_cast<double>(fit.unknowns()), 1.0);
    scale = std::sqrt(weights.dot(fit.residuals.cwiseAbs2()) / degrees);
  }
  return fit;
}

std::optional<Estimate> by_least_squares(const Table& table, Fit fit, const Standard& standard) {
  fit.weights.setOnes(table.size());
  Target target = target_of(table, fit.form);
  const auto model_of = [&] { return Model(table, target, target.precisions.cwiseAbs2(), fit.form, fit.size); };
  target = target_of(table, fit.form, target.values - model_of().residuals);
  fit = improved(table, target, std::move(fit), Descent::weighted, 20);
  if (!std::isfinite(fit.deviance)) return std::nullopt;
  const Model model = model_of();
  if (!std::isfinite(model.residuals.dot(target.precisions) + model.jacobian(table).squaredNorm())) return std::nullopt;

  Estimate result{.table = table, .level = model.coefficients[0], .misfit = misfit_of(table, target, model, standard)};
  const double scale =
      std::max({std::sqrt(result.misfit.squares / result.misfit.degrees),
                fit.form.scatter == Scatter::stated ? 1.0 : 0.0, numerical_floor(target, fit.form) / target.unit()});
  result.deviations = parameter_deviations(table, target, fit, scale);
  if (!result.deviations.allFinite()) return std::nullopt;
  const Vector weights = target.precisions.cwiseAbs2();
  const Eigen::ArrayXd centred = target.values.array() - weights.dot(target.values) / weights.sum();
  result.spread = target.unit() * std::sqrt((centred.square() * weights.array()).mean());
  result.fit = std::move(fit);
  return result;
}

/// −2 log likelihood of the fit with no symmetry, for y in its own units.
double free_deviance(const Estimate& result) {
  const bool is_relative = result.fit.form.scatter == Scatter::relative;
  const double log_size = is_relative ? result.table.y.array().abs().log().mean() : 0;
  return 2 * result.misfit.degrees * (std::log(result.misfit.noise) + log_size);
}

/// A break can pass for scatter of the wrong kind, so the fit with no symmetry has the last word on that kind.
Estimate with_checked_scatter(Estimate result, const Standard& standard) {
  Fit fit = result.fit;
  Scatter& scatter = fit.form.scatter;
  if (scatter == Scatter::stated || !has_one_sign(result.table.y)) return result;
  scatter = other_kind(scatter);
  std::optional<Estimate> other = by_least_squares(result.table, std::move(fit), standard);
  const double price = chi_squared_quantile(standard.significance, 1);
  return other && free_deviance(*other) + price < free_deviance(result) ? *std::move(other) : std::move(result);
}

}  // namespace

std::optional<Estimate> estimate(const Table& table, Fit fit, const Standard& standard) {
  const Table reached = rows_where(table, [&](Index row) { return fit.form.reaches(table, row); });
  if (reached.size() < fit.unknowns() + 2) return std::nullopt;
  // The best size leaves a bias about as large as the noise, which the errors would not cover.
  fit.size = larger_size(reached, fit);
  fit = without_outliers(reached, improved(reached, std::move(fit), Descent::robust, 10), standard.significance);
  if (!std::isfinite(fit.deviance)) return std::nullopt;

  const Table kept = rows_where(reached, [&](Index row) { return fit.weights[row] > 0; });
  if (kept.size() < fit.unknowns() + 2) return std::nullopt;
  std::optional<Estimate> first = by_least_squares(kept, std::move(fit), standard);
  if (!first) return std::nullopt;
  Estimate result = with_checked_scatter(*std::move(first), standard);
  result.outliers = reached.size() - kept.size();
  return result;
}

}  // namespace jetflow::scaling
