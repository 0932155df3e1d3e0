#include "symmetry/conditions/gsvd.hpp"

#include <algorithm>
#include <numeric>
#include <vector>

#include "core/numerics/dense.hpp"

namespace jetflow {

Matrix stacked_factor(const Matrix& top, const Matrix& bottom) {
  Matrix stack(top.rows() + bottom.rows(), std::max(top.cols(), bottom.cols()));
  if (top.size() > 0) stack.topRows(top.rows()) = top;
  if (bottom.size() > 0) stack.bottomRows(bottom.rows()) = bottom;
  return triangular_factor(std::move(stack));
}

RankedFields rank_against_error(const Matrix& factor, const Matrix& error) {
  const Index size = factor.cols();
  const double largest = factor.colwise().norm().maxCoeff();
  const Matrix raised =
      stacked_factor(error, round_off_level * (largest > 0 ? largest : 1) * Matrix::Identity(size, size));

  // With TᵀT = RᵀR + FᵀF, the matrix F·T⁻¹ has the singular values 1/√(1 + ratio²). They are near 1 just for the
  // generators, which therefore lose no digits to the fields whose ratio is huge.
  const Matrix both = stacked_factor(factor, raised);
  const Matrix shares = solve_upper_transposed(both, raised.transpose());
  Matrix fields = solve_upper(both, symmetric_eigen(shares * shares.transpose()).vectors);
  fields *= Vector((raised * fields).colwise().norm()).cwiseInverse().asDiagonal();
  const Vector ratios = (factor * fields).colwise().norm();

  std::vector<Index> order(size);
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, [&](Index i) { return ratios[i]; });
  return {fields(Eigen::all, order), ratios(order)};
}

}  // namespace jetflow
