#pragma once

#include "core/numerics/band_matrix.hpp"

namespace jetflow {

/// Residuals are the samples' noise, carried through the law, and an error of the solver or the model, which has one
/// variance q in every window: C = L·Σ·Lᵀ + q·I.
struct ErrorModel {
  BandMatrix factor;          ///< Of C, by Cholesky.
  double model_variance = 0;  ///< q
  double scale = 1;           ///< χ²/f, which is below 1 where the samples' variances are overstated.
  Vector coefficients;        ///< Of the generalised least-squares fit.
  Vector multipliers;         ///< C⁻¹·r, for the residuals r of that fit.

  /// The likeliest error of the model in each window.
  Vector model_errors() const { return model_variance * multipliers; }
};

/// The Cholesky factor of C. Windows that are not `usable` get the variance 1.
BandMatrix covariance_factor(const BandMatrix& noise, const Vector& usable, double model_variance);

/// Fits `target` by `columns`, and q by maximum likelihood. q is 0 unless it is significant.
/// The search for q starts at `guess`, if that is positive.
ErrorModel fit_error_model(const BandMatrix& noise, const Vector& usable, const Matrix& columns, const Vector& target,
                           double significance, double guess = 0);

}  // namespace jetflow
