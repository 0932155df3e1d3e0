#pragma once

#include "uses/collapse/spline.hpp"

namespace jetflow::scaling {

/// Weighted least squares for `target` ≈ amplitude · spline + columns · c, by the normal equations. The unknowns are
/// the spline's coefficients, then c. Where the equations overflow, every result is NaN.
class Regression {
 public:
  /// `weights` multiply the squared residuals.
  Regression(const SplineRows& spline, const Vector& amplitude, const Matrix& columns, const Vector& target,
             const Vector& weights);

  /// `damping` is Marquardt's, and acts on c alone.
  Vector solution(double damping = 0) const;

  /// By how much a solution lowers the sum of squares.
  double gain(const Vector& solution) const;

  /// D with D·Dᵀ the solution's covariance, if the weights are inverse variances.
  Matrix deviations() const;

  /// The number of independent unknowns.
  double rank() const;

 private:
  Matrix factor(double damping) const;

  Index spline_size_;
  Matrix gram_;  ///< Scaled to a unit diagonal.
  Vector scales_;
  Vector right_;
};

}  // namespace jetflow::scaling
