#include "uses/collapse/regression.hpp"

#include <cmath>

#include "core/numerics/dense.hpp"

namespace jetflow::scaling {
namespace {

/// Just above the round-off in a Gram matrix with a unit diagonal, so that dependent columns do no harm.
constexpr double ridge = 1e-13;

}  // namespace

Regression::Regression(const SplineRows& spline, const Vector& amplitude, const Matrix& columns, const Vector& target,
                       const Vector& weights)
    : spline_size_(spline.size) {
  const Index size = spline.size + columns.cols();
  Matrix dense(target.size(), columns.cols() + 1);
  dense << columns, target;
  Matrix band = Matrix::Zero(spline.size + spline_order, spline.size + spline_order);
  Matrix mixed = Matrix::Zero(band.rows(), dense.cols());
  for (Index row = 0; row < target.size(); ++row) {
    using Piece = Eigen::Matrix<double, spline_order, 1>;
    const Index first = spline.first[row];
    const Piece values = amplitude[row] * spline.values.row(row).transpose();
    const Piece weighted = weights[row] * values;
#pragma GCC unroll 6
    for (Index k = 0; k < spline_order; ++k) band.col(first + k).segment<spline_order>(first) += values[k] * weighted;
    for (Index k = 0; k < dense.cols(); ++k) mixed.col(k).segment<spline_order>(first) += dense(row, k) * weighted;
  }
  // The upper triangle of the Gram matrix, with the right side as its last column.
  Matrix sums = Matrix::Zero(size, size + 1);
  sums.topRows(spline.size) << band.topLeftCorner(spline.size, spline.size), mixed.topRows(spline.size);
  for (Index j = 0; j < columns.cols(); ++j) {
    const Vector weighted = weights.cwiseProduct(dense.col(j));
    for (Index k = j; k < dense.cols(); ++k) sums(spline.size + j, spline.size + k) = weighted.dot(dense.col(k));
  }
  scales_ = sums.diagonal().unaryExpr([](double square) { return square > 0 ? 1 / std::sqrt(square) : 0; });
  right_ = sums.col(size);
  gram_.resize(size, size);
  for (Index j = 0; j < size; ++j) {
    for (Index k = j; k < size; ++k) gram_(j, k) = gram_(k, j) = sums(j, k) * scales_[j] * scales_[k];
    if (scales_[j] == 0) scales_[j] = 1;
  }
}

Matrix Regression::factor(double damping) const {
  Matrix damped = gram_;
  for (Index j = 0; j < damped.rows(); ++j) damped(j, j) += ridge + (j < spline_size_ ? 0 : damping);
  const Matrix upper = cholesky_factor(damped);
  return upper.size() > 0 ? upper : Matrix::Constant(gram_.rows(), gram_.cols(), NAN);
}

Vector Regression::solution(double damping) const {
  const Matrix upper = factor(damping);
  return scales_.cwiseProduct(solve_upper(upper, solve_upper_transposed(upper, scales_.cwiseProduct(right_))));
}

double Regression::gain(const Vector& solution) const { return solution.dot(right_); }

Matrix Regression::deviations() const {
  return scales_.asDiagonal() * solve_upper(factor(0), Matrix::Identity(gram_.rows(), gram_.cols()));
}

double Regression::rank() const {
  // The trace of the hat matrix, G·(G + ridge)⁻¹.
  const Matrix inverse = solve_upper(factor(0), Matrix::Identity(gram_.rows(), gram_.cols()));
  return std::round(static_cast<double>(gram_.rows()) - ridge * inverse.squaredNorm());
}

}  // namespace jetflow::scaling
