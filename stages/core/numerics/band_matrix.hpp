#pragma once

#include "jetflow/matrix.hpp"

namespace jetflow {

/// A lower triangular band matrix, or the lower half of a symmetric one.
class BandMatrix {
 public:
  BandMatrix() = default;
  BandMatrix(Index size, Index below) : bands_(RowMatrix::Zero(size, below + 1)) {}

  Index size() const { return bands_.rows(); }

  /// The number of diagonals below the main one.
  Index below() const { return bands_.cols() - 1; }

  /// For row − below() ≤ column ≤ row.
  double& operator()(Index row, Index column) { return bands_(row, below() + column - row); }
  auto diagonal() const { return bands_.col(below()); }

  /// The Cholesky factor L of this symmetric matrix with `added` on its diagonal: L·Lᵀ is their sum. Pivots that
  /// round-off has eaten are raised to its level, so the matrix need only be semidefinite.
  BandMatrix cholesky_factor(const Vector& added) const;

  /// L⁻¹·right and L⁻ᵀ·right.
  RowMatrix solve(RowMatrix right) const;
  Vector solve_transposed(Vector right) const;

 private:
  RowMatrix bands_;  ///< Each row ends with its diagonal entry.
};

}  // namespace jetflow
