#pragma once

#include "jetflow/matrix.hpp"

namespace jetflow {

/// The least-squares problem a·x ≈ b by Householder QR, a few columns at a time, so that one factorisation serves
/// every leading set of columns and can stop early. A column that depends on those before it is passed over.
class GrowingQr {
 public:
  GrowingQr(const Matrix& a, const Matrix& b);

  /// Takes in the columns up to the first `columns`.
  void grow(Index columns);

  /// The number of columns so far that were not passed over.
  Index rank() const { return rank_; }

  /// R and Qᵀb of the columns so far. Both have a zero row for each column that was passed over.
  Matrix triangle() const;
  Matrix projections() const;

  /// For each column of b, the sum of the squared residuals.
  Vector residual_squares() const;

 private:
  void take(Index column, Index group_end);

  Matrix a_;  ///< Its first `rank_` columns hold the reflectors.
  Matrix b_;
  Vector norms_;
  Matrix triangle_;  ///< Without the zero rows.
  Eigen::VectorXi kept_;
  Index size_ = 0;
  Index rank_ = 0;
};

}  // namespace jetflow
