#include "uses/collapse/propagation.hpp"

#include "core/numerics/dense.hpp"

namespace jetflow::scaling {

double error_of(const Estimate& result, const std::function<double(const Form&, double level)>& quantity) {
  // Small enough for first order, and large enough to stand above the round-off of exact data.
  constexpr double step = 0.1;
  const double centre = quantity(result.fit.form, result.level);
  const Index level = result.deviations.rows() - 1;
  Vector changes(result.deviations.cols());
  for (Index k = 0; k < changes.size(); ++k) {
    Form moved = result.fit.form;
    moved.values += step * result.deviations.col(k).head(level);
    changes[k] = quantity(moved, result.level + step * result.deviations(level, k)) - centre;
  }
  return changes.stableNorm() / step;
}

double error_of_distance(const Estimate& result, const std::function<double(const Form&)>& distance) {
  return error_of(result, [&](const Form& form, double) { return distance(form); });
}

Matrix standardized_fields(const Table& table, const Form& form) {
  Matrix fields = fields_of(form);
  for (Index variable = 0; variable <= form.variables(); ++variable) {
    const Vector values = variable < form.variables() ? table.x.col(variable) : table.y;
    const double deviation = standard_deviation(values);
    fields.row(2 * variable) += values.mean() * fields.row(2 * variable + 1);
    if (deviation > 0) fields.row(2 * variable) /= deviation;
  }
  return fields;
}

double sine_to_span(const Matrix& fields, const Matrix& others) {
  const Matrix span = orthogonal_factor(others, others.cols());
  double squares = 0;
  for (Index k = 0; k < fields.cols(); ++k) {
    const Vector field = fields.col(k).stableNormalized();
    squares += (field - span * (span.transpose() * field)).squaredNorm();
  }
  return std::sqrt(squares);
}

}  // namespace jetflow::scaling
