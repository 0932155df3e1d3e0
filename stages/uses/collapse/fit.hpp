#pragma once

#include <cmath>

#include "uses/collapse/model.hpp"

namespace jetflow::scaling {

/// A form as fitted to one table.
struct Fit {
  Form form;
  Index size = 1;    ///< Of the spline's basis.
  Vector weights;    ///< Each row's share in the fit, besides its precision. Empty before the first step.
  Vector residuals;  ///< Over their standard errors, up to the factor `scale`.
  double scale = 0;
  double deviance = HUGE_VAL;  ///< −2 log likelihood, for y in its own units and errors of Student's t distribution.

  Index unknowns() const { return size + std::ssize(form.free); }
  bool has_overlap(const Table& table) const { return curves_overlap(table, form, size); }
};

enum class Descent : std::uint8_t {
  roaming,   ///< Robust, with knots that follow the rows. For starts that may be far off.
  robust,    ///< The weights follow the residuals.
  weighted,  ///< The weights stay as they are.
};

/// Up to `steps` steps of the Levenberg–Marquardt method. A fit that leaves its domain has an infinite deviance.
Fit improved(const Table& table, const Target& target, Fit fit, Descent descent, int steps);
Fit improved(const Table& table, Fit fit, Descent descent, int steps);

/// The error that a spline may leave on exact data, as a share of their variation.
inline constexpr double spline_floor = 1e-6;

/// The relative size below which a residual is put down to arithmetic, or to the spline.
double numerical_floor(const Target& target, const Form& form);

/// D with D·Dᵀ the covariance of all the form's parameters, and last of the spline's first coefficient.
Matrix parameter_deviations(const Table& table, const Target& target, const Fit& fit, double scale);

/// The change of a gain or a rate that moves the rows by about their own extent.
double natural_unit(const Table& table, const Form& form, Index parameter);

/// Whether the confidence interval of every gain and rate, of `quantile` standard errors, is within that unit.
bool is_determined(const Table& table, const Form& form, const Matrix& deviations, double quantile);

}  // namespace jetflow::scaling
