#include "core/fitting/robust_fit.hpp"

#include <catch2/catch.hpp>

#include <cmath>
#include <random>

namespace jetflow {
namespace {

Observations noisy_exponential(Index rows, double noise) {
  std::mt19937_64 random(1);
  std::normal_distribution<double> normal;
  Observations data{.sites = Matrix(rows, 1), .values = Matrix(rows, 1), .weights = Vector::Ones(rows)};
  for (Index row = 0; row < rows; ++row) {
    data.sites(row, 0) = 2 * static_cast<double>(row) / static_cast<double>(rows - 1) - 1;
    data.values(row, 0) = std::exp(data.sites(row, 0)) + noise * normal(random);
  }
  return data;
}

}  // namespace

TEST_CASE("the expansion of exp has the Bessel functions 2 I_k(1) for Chebyshev coefficients") {
  const Expansion expansion =
      expand(noisy_exponential(200, 0), {.lowest = 1, .highest = 20}, Vector::Constant(1, 1e-14));
  CHECK(expansion.limit == Expansion::Limit::roundoff);
  const Matrix coefficients = polynomial_of(expansion).coefficients;
  REQUIRE(coefficients.rows() > 8);
  for (int k = 1; k <= 8; ++k) CHECK(std::abs(coefficients(k, 0) - 2 * std::cyl_bessel_i(k, 1.0)) < 1e-12);
}

TEST_CASE("a robust fit finds the noise white, and is not moved by an outlier") {
  constexpr double noise = 1e-3;
  Observations data = noisy_exponential(2000, noise);
  data.values(1000, 0) += 5;
  const RobustFit fit = robust_fit(data, {.lowest = 1, .highest = 20}, Vector::Constant(1, 1e-14));
  CHECK(data.weights[1000] == 0);
  CHECK(fit.white);
  CHECK(std::abs(polynomial_of(fit.expansion).values(Matrix::Zero(1, 1))(0, 0) - 1) < noise / 4);
}

}  // namespace jetflow
