#include "uses/invariants/eigenforms.hpp"

#include <Eigen/Eigenvalues>
#include <algorithm>
#include <complex>

#include "core/formulas/derivative.hpp"
#include "uses/invariants/dependence.hpp"

namespace jetflow::invariants {
namespace {

/// A sparse basis of the kernel. The constant's column goes first, so that a form is `x − 3` and not `1 − x/3`.
std::vector<Vector> kernel_of(const Matrix& matrix, double size) {
  const Index count = matrix.cols();
  const auto column_at = [&](Index step) { return (step + count - 1) % count; };
  Dependence dependence;
  std::vector<Vector> kernel;
  for (Index step = 0; step < count; ++step) {
    const std::optional<Vector> earlier = dependence.add(matrix.col(column_at(step)), size);
    if (!earlier || step == 0) continue;
    Vector& form = kernel.emplace_back(Vector::Unit(count, column_at(step)));
    for (Index k = 0; k < step; ++k) form[column_at(k)] = -(*earlier)[k];
  }
  return kernel;
}

Vector without_round_off(const Vector& form, double size) {
  return (form.array().abs() > 1e-10 * size).select(form, 0);
}

/// The diagonal, which is exact for a triangular matrix, and the mean of each cluster of eigenvalues. Round-off splits
/// a k-fold eigenvalue by its k-th root, but leaves the mean alone.
std::vector<std::complex<double>> likely_eigenvalues(const Matrix& matrix) {
  std::vector<std::complex<double>> all(matrix.rows());
  for (Index k = 0; k < matrix.rows(); ++k) all[k] = matrix(k, k);
  const Eigen::VectorXcd values = Eigen::EigenSolver<Matrix>(matrix, false).eigenvalues();
  for (const std::complex<double> value : values) {
    const Eigen::ArrayXd is_near = ((values.array() - value).abs() <= 1e-3 * matrix.norm()).cast<double>();
    all.push_back((is_near * values.array()).sum() / is_near.sum());
    all.push_back(value);
  }
  std::vector<std::complex<double>> distinct;
  for (const std::complex<double> value : all) {
    const auto is_same = [&](std::complex<double> other) { return std::abs(value - other) <= 1e-10 * matrix.norm(); };
    if (value.imag() >= 0 && std::ranges::none_of(distinct, is_same)) distinct.push_back(value);
  }
  return distinct;
}

}  // namespace

Matrix action_on_affine_functions(const VectorField& field) {
  const auto count = static_cast<int>(field.size());
  Matrix action = Matrix::Zero(count + 1, count + 1);
  for (int direction = 0; direction < count; ++direction) {
    for (int variable = 0; variable < count; ++variable) {
      const std::optional<double> slope = derivative(field[direction], variable).constant();
      if (!slope) return {};
      action(variable, direction) = *slope;
    }
    action(count, direction) = substitute(field[direction], VectorField(count)).constant().value_or(0);
  }
  return action;
}

Eigenforms eigenforms_of(const Matrix& action, const Vector& sizes) {
  Vector units = Vector::Ones(action.rows());
  units.head(sizes.size()) = sizes;
  const Matrix balanced = units.asDiagonal() * action * units.cwiseInverse().asDiagonal();
  const Matrix identity = Matrix::Identity(action.rows(), action.rows());
  const double size = balanced.norm();
  Eigenforms forms;
  for (const std::complex<double> value : likely_eigenvalues(balanced)) {
    const Matrix shifted = balanced - value.real() * identity;
    if (value.imag() <= 1e-4 * size) {
      for (const Vector& form : kernel_of(shifted, size)) forms.real.emplace_back(form.cwiseQuotient(units));
      // Among several forms of one eigenvalue, the one that a Jordan chain ends in need not be in the sparse basis.
      for (const Vector& form : kernel_of(shifted * shifted, size * size)) {
        const Vector end = without_round_off(shifted * form, size * form.norm());
        if (!end.head(sizes.size()).isZero(0)) forms.real.emplace_back(end.cwiseQuotient(units));
      }
      continue;
    }
    Dependence seen;
    for (const Vector& form : kernel_of(shifted * shifted + value.imag() * value.imag() * identity, size * size)) {
      if (seen.add(form, form.norm())) continue;
      const Vector partner = without_round_off(shifted * form / value.imag(), form.norm());
      seen.add(partner, partner.norm());
      forms.turning.emplace_back(form.cwiseQuotient(units), partner.cwiseQuotient(units));
    }
  }
  return forms;
}

}  // namespace jetflow::invariants
