#pragma once

#include <map>
#include <span>
#include <vector>

#include "core/numerics/band_matrix.hpp"
#include "equation/residuals/weak_form.hpp"

namespace jetflow {

/// A law near the smoothed solutions z. Its residuals at the samples y are r = r(z) + L·(y − z), so noise is never
/// squared, and r carries the samples' errors ε as L·ε. By parts, L·ε is a sum of averages of ∂^α(F_α·ε).
class Linearization {
 public:
  /// The law is that the `terms` sum to zero.
  Linearization(const WeakForm& form, const SmoothJets& jets, std::span<const WeakTerm> terms);

  const Vector& residuals() const { return residuals_; }

  /// L·Σ·Lᵀ, with Σ the samples' variances, and the squares of the quadrature's errors.
  /// Only overlapping windows are correlated.
  BandMatrix covariance() const;

  /// Σ·Lᵀ·multipliers, for each grid. With the multipliers C⁻¹·r these are the likeliest errors of the samples.
  std::vector<Matrix> sample_errors(const Vector& multipliers) const;

  /// The fields F_α of one dependent variable, by α.
  using Response = std::map<MultiIndex, Vector>;

 private:
  const WeakForm* form_;
  std::vector<std::vector<Response>> responses_;  ///< By grid and variable.
  Vector residuals_;
  Vector quadrature_errors_;
};

}  // namespace jetflow
