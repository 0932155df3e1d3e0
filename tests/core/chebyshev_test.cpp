#include "core/fitting/chebyshev.hpp"

#include <catch2/catch.hpp>

#include <cmath>

namespace jetflow {

TEST_CASE("Chebyshev polynomials and their derivatives match the closed forms") {
  const ChebyshevBasis basis(1, 20);
  const double angle = 0.7;
  const double x = std::cos(angle);
  const Matrix site = Matrix::Constant(1, 1, x);
  for (int n = 0; n <= 20; ++n) {
    const double value = basis.values(site)(0, n);
    const double slope = basis.values(site, {0})(0, n);
    CHECK(value == Approx(std::cos(n * angle)).margin(1e-13));
    CHECK(slope == Approx(n * std::sin(n * angle) / std::sin(angle)).margin(1e-12));
    // Chebyshev's differential equation.
    CHECK((1 - x * x) * basis.values(site, {0, 0})(0, n) == Approx(x * slope - n * n * value).margin(1e-10));
  }
}

TEST_CASE("a product of Chebyshev polynomials has mixed derivatives, and parents") {
  const ChebyshevBasis basis(2, 3);
  const Index term = 7;  // T₂(x)·T₁(y) = (2x² − 1)·y
  REQUIRE(basis.exponent(term, 0) == 2);
  REQUIRE(basis.exponent(term, 1) == 1);
  const Matrix site = Eigen::RowVector2d(0.3, -0.6);
  CHECK(basis.values(site, {0, 1})(0, term) == Approx(4 * 0.3));
  CHECK(basis.values(site, {1, 1})(0, term) == 0);
  CHECK(basis.parent(term, 1) == 3);
  CHECK(basis.parent(3, 1) == -1);
}

}  // namespace jetflow
