#pragma once

#include "jetflow/matrix.hpp"

namespace jetflow {

/// A number, followed by its deviations: the root of the sum of their squares is its standard error.
using Measured = Eigen::RowVectorXd;

inline double standard_error(const Measured& number) { return number.tail(number.size() - 1).stableNorm(); }

/// A generator on its way to a readable form. Errors are carried through every step to first order.
struct MeasuredField {
  RowMatrix coefficients;  ///< One Measured a row.
  Vector mix;              ///< The combination of the nullspace's basis that it stands for.

  auto values() const { return coefficients.col(0); }
  auto deviations() const { return coefficients.rightCols(coefficients.cols() - 1); }

  /// Subtracts the multiple of `other` that cancels a linear function, whose values on the two are given.
  void eliminate(const MeasuredField& other, const Measured& mine, const Measured& theirs) {
    const double ratio = mine[0] / theirs[0];
    Measured ratio_deviations = (mine - ratio * theirs) / theirs[0];
    ratio_deviations[0] = 0;
    coefficients -= ratio * other.coefficients + other.values() * ratio_deviations;
    mix -= ratio * other.mix;
  }

  void scale(double factor) {
    coefficients *= factor;
    mix *= factor;
  }
};

}  // namespace jetflow
