#pragma once

#include "jetflow/matrix.hpp"

// Eigen's decompositions, compiled once: each costs many seconds in every file that instantiates it.
namespace jetflow {

/// a = u · diag(values) · vᵀ, with descending values.
struct Svd {
  Matrix u;  ///< Thin.
  Vector values;
  Matrix v;  ///< Square.
};

/// Accurate in the small singular values too.
Svd svd(const Matrix& a);

/// a = vectors · diag(values) · vectorsᵀ, with ascending values.
struct SymmetricEigen {
  Vector values;
  Matrix vectors;
};

SymmetricEigen symmetric_eigen(const Matrix& a);

/// The square upper triangular R of a = Q·R, padded with zero rows when `a` is wide.
Matrix triangular_factor(Matrix a);

/// The first `columns` columns of the orthogonal Q of a = Q·R.
Matrix orthogonal_factor(const Matrix& a, Index columns);

/// The x that minimises ‖a·x − b‖, by QR with column pivoting. Dependent columns get zero.
Matrix least_squares(const Matrix& a, const Matrix& b);

/// r⁻¹·b and r⁻ᵀ·b for an upper triangular r.
Matrix solve_upper(const Matrix& r, const Matrix& b);
Matrix solve_upper_transposed(const Matrix& r, const Matrix& b);

/// The upper triangular R with a = Rᵀ·R. Empty when `a` is not positive definite.
Matrix cholesky_factor(const Matrix& a);

}  // namespace jetflow
