#include "equation/residuals/error_model.hpp"

#include <algorithm>
#include <cmath>

#include "core/numerics/dense.hpp"
#include "core/statistics/distributions.hpp"

namespace jetflow {
namespace {

/// The likelihood is flat enough in q for steps of this factor.
constexpr double ladder_step = 10;

/// A median of eighth differences is as precise as the mean square of about this share of as many independent values.
constexpr double noise_efficiency = 1.0 / 8;

struct Attempt {
  ErrorModel model;
  double deviance = 0;  ///< −2·log likelihood
};

}  // namespace

BandMatrix covariance_factor(const BandMatrix& noise, const Vector& usable, double model_variance) {
  return noise.cholesky_factor((usable.array() > 0).select(model_variance * usable, 1));
}

ErrorModel fit_error_model(const BandMatrix& noise, const Vector& usable, const Matrix& columns, const Vector& target,
                           double significance, double guess) {
  RowMatrix table(target.size(), columns.cols() + 1);
  table << columns, target;
  const double freedom = std::max(1.0, usable.sum() - static_cast<double>(columns.cols()));
  // The noise may be smaller than it was measured, since differences also hold what the grid does not resolve. It can
  // be larger only by chance.
  const double largest_scale = fisher_f_quantile(significance, freedom, std::max(1.0, noise_efficiency * freedom));
  const auto attempt = [&](double variance) {
    ErrorModel model{covariance_factor(noise, usable, variance), variance};
    Matrix white = model.factor.solve(table);
    const Vector lengths = white.leftCols(columns.cols()).colwise().norm().cwiseMax(1e-300);
    white.leftCols(columns.cols()) *= lengths.cwiseInverse().asDiagonal();
    const Vector solution =
        columns.cols() == 0 ? Matrix(0, 1) : least_squares(white.leftCols(columns.cols()), white.rightCols(1));
    const Vector residuals = white.rightCols(1) - white.leftCols(columns.cols()) * solution;
    model.coefficients = solution.cwiseQuotient(lengths);
    model.multipliers = model.factor.solve_transposed(residuals);
    model.scale = std::clamp(residuals.squaredNorm() / freedom, 1e-6, largest_scale);
    const double deviance = residuals.squaredNorm() / model.scale + freedom * std::log(model.scale) +
                            2 * model.factor.diagonal().array().log().sum();
    return Attempt{std::move(model), deviance};
  };

  Attempt plain = attempt(0);
  const double gain = chi_squared_quantile(significance, 1);
  const double everything = (target - columns * plain.model.coefficients).squaredNorm() / freedom;
  if (!(everything > 0)) return std::move(plain.model);
  // Climbs a ladder of variances, downwards first, to the peak of the likelihood or to where q no longer matters.
  Attempt best = attempt(guess > 0 ? std::min(guess, everything) : everything);
  const double start = best.model.model_variance;
  for (const double step : {1 / ladder_step, ladder_step}) {
    while (best.model.model_variance * step < everything && std::abs(best.deviance - plain.deviance) > gain / 2) {
      Attempt next = attempt(best.model.model_variance * step);
      if (!(next.deviance < best.deviance)) break;
      best = std::move(next);
    }
    if (best.model.model_variance != start) break;
  }
  return std::move(best.deviance < plain.deviance - gain ? best.model : plain.model);
}

}  // namespace jetflow
