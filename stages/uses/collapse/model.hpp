#pragma once

#include "uses/collapse/form.hpp"
#include "uses/collapse/regression.hpp"

namespace jetflow::scaling {

/// What a form is fitted to: y or log |y|.
struct Target {
  Vector values;
  Vector precisions;  ///< The inverse standard errors of the values, up to one factor.
  Vector sizes;       ///< |y| over its standard error, up to the same factor.

  double variation = 0;  ///< Of y over its size, from 0 to 1, and unmoved by outliers.

  /// The relative size of a residual of one standard error.
  double unit() const;
};

/// With `fitted` values of an earlier target, the errors follow those and not the noisy y, which would bias the fit.
Target target_of(const Table& table, const Form& form, const Vector& fitted = {});

/// A form with its spline and its linear parameters at their best, as in variable projection.
struct Model {
  Form form;
  Carried rows;
  SplineRows spline;
  Vector coefficients;
  Vector residuals;  ///< In the units of the target. NaN where the form has left its domain.

  /// Without `knots`, they are placed anew for a basis of `size` splines. `weights` multiply the squared residuals.
  Model(const Table& table, const Target& target, const Vector& weights, Form trial, Index size,
        const Spline* knots = nullptr);

  /// The derivatives of the fitted values by the free parameters.
  Matrix jacobian(const Table& table) const;

  /// The regression of the residuals on the spline and `columns`.
  Regression regression(const Matrix& columns, const Vector& weights) const {
    return {spline, rows.amplitude, columns, residuals, weights};
  }
};

}  // namespace jetflow::scaling
