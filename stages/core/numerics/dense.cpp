#include "core/numerics/dense.hpp"

#include <Eigen/Cholesky>
#include <Eigen/Eigenvalues>
#include <Eigen/QR>
#include <Eigen/SVD>
#include <algorithm>

namespace jetflow {

Svd svd(const Matrix& a) {
  if (a.size() == 0) return {Matrix(a.rows(), 0), Vector(), Matrix::Identity(a.cols(), a.cols())};
  const Eigen::JacobiSVD<Matrix> solver(a, Eigen::ComputeThinU | Eigen::ComputeFullV);
  return {solver.matrixU(), solver.singularValues(), solver.matrixV()};
}

SymmetricEigen symmetric_eigen(const Matrix& a) {
  if (a.size() == 0) return {};
  const Eigen::SelfAdjointEigenSolver<Matrix> solver(a);
  return {solver.eigenvalues(), solver.eigenvectors()};
}

Matrix triangular_factor(Matrix a) {
  const Eigen::HouseholderQR<Eigen::Ref<Matrix>> in_place(a);
  const Index rows = std::min(a.rows(), a.cols());
  Matrix r = Matrix::Zero(a.cols(), a.cols());
  r.topRows(rows) = in_place.matrixQR().topRows(rows).triangularView<Eigen::Upper>();
  return r;
}

Matrix orthogonal_factor(const Matrix& a, Index columns) {
  Matrix q = Matrix::Identity(a.rows(), columns);
  Eigen::HouseholderQR<Matrix>(a).householderQ().applyThisOnTheLeft(q);
  return q;
}

Matrix least_squares(const Matrix& a, const Matrix& b) {
  if (a.size() == 0) return Matrix::Zero(a.cols(), b.cols());
  return a.colPivHouseholderQr().solve(b);
}

Matrix solve_upper(const Matrix& r, const Matrix& b) { return r.triangularView<Eigen::Upper>().solve(b); }

Matrix solve_upper_transposed(const Matrix& r, const Matrix& b) {
  return r.transpose().triangularView<Eigen::Lower>().solve(b);
}

Matrix cholesky_factor(const Matrix& a) {
  const Eigen::LLT<Matrix> solver(a);
  return solver.info() == Eigen::Success ? Matrix(solver.matrixU()) : Matrix();
}

}  // namespace jetflow
