#include "uses/collapse/model.hpp"

#include <cmath>

#include "core/numerics/quantile.hpp"

namespace jetflow::scaling {

double Target::unit() const {
  // The few largest may be gross outliers.
  return 1 /
         std::sqrt(
             sizes.cwiseMin(3 * quantile(sizes, 0.9) + sizes.minCoeff() + 1e-6 * sizes.mean()).array().square().mean());
}

Target target_of(const Table& table, const Form& form, const Vector& fitted) {
  const bool is_logarithm = form.response == Response::logarithm;
  Target target{table.y};
  Vector magnitudes = table.y.cwiseAbs();
  if (is_logarithm) {
    // A row of the wrong sign becomes a gross outlier.
    const double typical = median(table.y);
    const Eigen::ArrayXd ratios = table.y.array() / typical;
    const double least = (ratios > 0).select(ratios, 1).minCoeff();
    target.values = ((ratios > 0).select(ratios, 1e-3 * least) * std::abs(typical)).log();
    magnitudes = (ratios > 0).select(magnitudes, std::abs(typical));
  }
  if (fitted.size() > 0) magnitudes = is_logarithm ? Vector(fitted.array().exp()) : Vector(fitted.cwiseAbs());
  Vector errors = Vector::Ones(table.size());
  if (form.scatter != Scatter::absolute) errors = form.scatter == Scatter::stated ? table.errors : magnitudes;
  target.sizes = magnitudes.cwiseQuotient(errors);
  target.precisions = is_logarithm ? target.sizes : errors.cwiseInverse();
  const double high = quantile(table.y, 0.9);
  const double low = quantile(table.y, 0.1);
  if (high > low) target.variation = (high - low) / (std::abs(high) + std::abs(low));
  return target;
}

Model::Model(const Table& table, const Target& target, const Vector& weights, Form trial, Index size,
             const Spline* knots)
    : form(std::move(trial)), rows(carry(table, form)), residuals(Vector::Constant(table.size(), NAN)) {
  if (!std::isfinite(rows.z.sum() + rows.times.sum() + rows.amplitude.sum())) return;
  spline = knots ? knots->at(rows.z) : Spline(rows.z, size).at(rows.z);
  std::vector<Index> linear = form.free;
  std::erase_if(linear, [&](Index parameter) { return !form.is_linear(parameter); });
  Matrix columns = Matrix::Ones(table.size(), std::ssize(linear));
  for (Index k = 0; k < columns.cols(); ++k) {
    if (linear[k] != form.offset()) columns.col(k) = rows.times.col(linear[k]);
  }
  const Vector solution = Regression(spline, rows.amplitude, columns, target.values, weights).solution();
  coefficients = solution.head(spline.size);
  residuals = target.values - rows.amplitude.cwiseProduct(spline.curve(coefficients));
  for (Index k = 0; k < columns.cols(); ++k) {
    form.values[linear[k]] = solution[spline.size + k];
    residuals -= solution[spline.size + k] * columns.col(k);
  }
}

Matrix Model::jacobian(const Table& table) const {
  using Array = Eigen::ArrayXd;
  const Array slope = rows.amplitude.cwiseProduct(spline.slope(coefficients));
  const Array by_rate = slope * rows.pace.array();
  Array by_gain = Array::Ones(table.size());
  if (form.response == Response::multiplied) by_gain = rows.amplitude.cwiseProduct(spline.curve(coefficients));

  Matrix columns = Matrix::Ones(table.size(), std::ssize(form.free));
  for (Index k = 0; k < columns.cols(); ++k) {
    const Index parameter = form.free[k];
    const Index variable = parameter % form.variables();
    if (parameter == form.offset()) continue;
    if (parameter != form.origin(variable)) {
      columns.col(k) = rows.times.col(variable).array() * (parameter == Form::gain(variable) ? by_gain : by_rate);
    } else if (variable == form.argument) {
      columns.col(k) = slope * (1 - rows.stretch.array());
    } else {
      const double origin = form.values[parameter];
      const Array by_origin = 1 / (form.section[variable] - origin) - 1 / (table.x.col(variable).array() - origin);
      columns.col(k) =
          by_origin * (form.values[Form::gain(variable)] * by_gain + form.values[form.rate(variable)] * by_rate);
    }
  }
  return columns;
}

}  // namespace jetflow::scaling
