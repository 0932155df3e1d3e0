#include "core/numerics/dense.hpp"

#include <catch2/catch.hpp>

#include <cmath>
#include <numbers>

#include "core/numerics/band_matrix.hpp"

namespace jetflow {
namespace {

constexpr Index chain_length = 12;

/// The matrix with the rows (−1, 2, −1), whose eigenvalues, Cholesky factor and inverse are known.
Matrix second_differences() {
  Matrix a = Matrix::Zero(chain_length, chain_length);
  for (Index i = 0; i < chain_length; ++i) {
    a(i, i) = 2;
    if (i > 0) a(i, i - 1) = a(i - 1, i) = -1;
  }
  return a;
}

/// The solution of second_differences()·x = 1 is the parabola k·(n + 1 − k)/2, for k = 1 … n.
Vector hanging_chain() {
  Vector x(chain_length);
  for (Index k = 1; k <= chain_length; ++k) x[k - 1] = static_cast<double>(k * (chain_length + 1 - k)) / 2;
  return x;
}

double chain_pivot(Index row) { return std::sqrt(static_cast<double>(row + 2) / static_cast<double>(row + 1)); }

}  // namespace

TEST_CASE("the second differences have the spectrum 2 - 2 cos(k pi / (n + 1))") {
  const Matrix a = second_differences();
  const SymmetricEigen eigen = symmetric_eigen(a);
  const Svd decomposition = svd(a);
  for (Index k = 1; k <= chain_length; ++k) {
    const double expected = 2 - 2 * std::cos(std::numbers::pi * static_cast<double>(k) / (chain_length + 1));
    CHECK(std::abs(eigen.values[k - 1] - expected) < 1e-13);
    CHECK(std::abs(decomposition.values[chain_length - k] - expected) < 1e-13);
    CHECK((a * eigen.vectors.col(k - 1) - expected * eigen.vectors.col(k - 1)).norm() < 1e-13);
  }
}

TEST_CASE("the SVD keeps a singular value that normal equations would lose") {
  // Läuchli's matrix has the singular values √(2 + ε²) and ε.
  constexpr double epsilon = 1e-10;
  Matrix a(3, 2);
  a << 1, 1, epsilon, 0, 0, epsilon;
  CHECK(svd(a).values[1] == Approx(epsilon).epsilon(1e-5));
}

TEST_CASE("QR and least squares give the regression line") {
  Matrix design(3, 2);
  design << 1, 0, 1, 1, 1, 2;
  Matrix values(3, 1);
  values << 0, 1, 4;
  const Matrix line = least_squares(design, values);
  CHECK(line(0, 0) == Approx(-1.0 / 3));
  CHECK(line(1, 0) == Approx(2));
  const Matrix r = triangular_factor(design);
  CHECK(std::abs(r(0, 0)) == Approx(std::numbers::sqrt3));
  CHECK(std::abs(r(1, 1)) == Approx(std::numbers::sqrt2));
  CHECK((orthogonal_factor(design, 2) * r - design).norm() < 1e-14);
}

TEST_CASE("a Cholesky factor solves for the hanging chain") {
  const Matrix r = cholesky_factor(second_differences());
  for (Index row = 0; row < chain_length; ++row) CHECK(r(row, row) == Approx(chain_pivot(row)));
  CHECK((solve_upper(r, solve_upper_transposed(r, Matrix::Ones(chain_length, 1))) - hanging_chain()).norm() < 1e-11);
  CHECK(cholesky_factor(-second_differences()).size() == 0);
}

TEST_CASE("a band matrix of any width solves for the hanging chain") {
  BandMatrix band(chain_length, GENERATE(1, 3, 15));
  for (Index row = 1; row < chain_length; ++row) band(row, row - 1) = -1;
  const BandMatrix factor = band.cholesky_factor(Vector::Constant(chain_length, 2));
  for (Index row = 0; row < chain_length; ++row) CHECK(factor.diagonal()[row] == Approx(chain_pivot(row)));
  const Vector halfway = factor.solve(RowMatrix::Ones(chain_length, 1)).col(0);
  CHECK((factor.solve_transposed(halfway) - hanging_chain()).norm() < 1e-9);
}

}  // namespace jetflow
