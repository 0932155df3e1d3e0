#pragma once

#include "jetflow/matrix.hpp"

namespace jetflow {

/// A number, followed by its deviations: the root of the sum of their squares is its standard error.
using Measured = Eigen::RowVectorXd;

/// The last so many deviations are random samples of an error that has no known shape, such as round-off.
inline constexpr Index floor_deviations = 16;

inline double standard_error(const Measured& number) { return number.tail(number.size() - 1).stableNorm(); }

/// How much likelier a simple value is beforehand than all values within a unit of it.
inline constexpr double odds_of_zero = 3;
inline constexpr double odds_of_fraction = 0.5;

/// A generator on its way to a readable form. Errors are carried through every step to first order.
struct MeasuredField {
  RowMatrix coefficients;      ///< One Measured a row.
  Vector mix;                  ///< The combination of the nullspace's basis that it stands for.
  double misfit = 0;           ///< The χ² that its constraints have added to the conditions,
  int constraints = 0;         ///< and their number.
  double error_degrees = 1e6;  ///< Its errors are known as well as a variance from so many samples.

  auto values() const { return coefficients.col(0); }
  auto deviations() const { return coefficients.rightCols(coefficients.cols() - 1); }

  /// Subtracts the multiple of `other` that cancels a linear function, whose values on the two are given.
  void eliminate(const MeasuredField& other, const Measured& mine, const Measured& theirs);

  void scale(double factor);

  /// Refits the field under the constraint that a linear function, now `residual`, is zero. What the floor deviations
  /// leave of that function is for the caller to remove. `functions` are others to keep up to date, one a row.
  void constrain(const Measured& residual, RowMatrix* functions = nullptr);

  /// By how many standard errors a coefficient may be moved to a simple value with these prior `odds`.
  double allowed_errors(double relative_error, double odds) const;
};

}  // namespace jetflow
