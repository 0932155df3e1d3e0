#include "symmetry/algebra/measured_field.hpp"

#include <algorithm>
#include <cmath>

#include "core/statistics/distributions.hpp"

namespace jetflow {

void MeasuredField::eliminate(const MeasuredField& other, const Measured& mine, const Measured& theirs) {
  const double ratio = mine[0] / theirs[0];
  Measured ratio_deviations = (mine - ratio * theirs) / theirs[0];
  ratio_deviations[0] = 0;
  coefficients -= ratio * other.coefficients + other.values() * ratio_deviations;
  mix -= ratio * other.mix;
}

void MeasuredField::scale(double factor) {
  coefficients *= factor;
  mix *= factor;
}

// Gaussian conditioning, c ← c − Cov(c, r)·r / Var(r), which equals constrained generalised least squares. The floor
// counts in Var(r) but not in Cov(c, r), as its correlations are those of a random sample.
void MeasuredField::constrain(const Measured& residual, RowMatrix* functions) {
  const double error = standard_error(residual);
  if (error == 0) return;
  const Measured unit = residual / error;
  misfit += unit[0] * unit[0];
  ++constraints;
  const Index modelled = unit.size() - 1 - floor_deviations;
  const Vector direction = unit.segment(1, modelled);
  if (direction.norm() < unit.tail(floor_deviations).norm()) return;
  for (RowMatrix* rows : {&coefficients, functions}) {
    if (!rows) continue;
    const Vector covariances = rows->middleCols(1, modelled) * direction;
    rows->noalias() -= covariances * unit;
  }
}

// A value z standard errors σ away is the likelier explanation while z² < 2·log(odds/σ). All constraints together must
// also pass an F test, so that the field as it is printed still meets the conditions.
double MeasuredField::allowed_errors(double relative_error, double odds) const {
  const double likelier = 2 * std::log(odds / relative_error);
  const double left =
      (constraints + 1) * fisher_f_quantile(default_significance, constraints + 1, error_degrees) - misfit;
  return std::sqrt(std::max(1.0, std::min(likelier, left)));
}

}  // namespace jetflow
