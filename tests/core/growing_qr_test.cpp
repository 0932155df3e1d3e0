#include "core/numerics/growing_qr.hpp"

#include <catch2/catch.hpp>
#include <hwy/targets.h>

#include "core/numerics/dense.hpp"

namespace jetflow {

TEST_CASE("a growing QR solves each leading problem, on every instruction set") {
  const Matrix a = Matrix::Random(61, 23);
  const Matrix b = Matrix::Random(61, 5);
  for (const auto target : hwy::SupportedAndGeneratedTargets()) {
    hwy::SetSupportedTargetsForTest(target);
    GrowingQr qr(a, b);
    for (const Index columns : {1, 7, 23}) {
      qr.grow(columns);
      const Matrix expected = least_squares(a.leftCols(columns), b);
      const Matrix residuals = a.leftCols(columns) * expected - b;
      CHECK((solve_upper(qr.triangle(), qr.projections()) - expected).norm() < 1e-13);
      CHECK(qr.residual_squares().sum() == Approx(residuals.squaredNorm()));
    }
  }
  hwy::SetSupportedTargetsForTest(0);
}

TEST_CASE("a growing QR passes over a dependent column") {
  Matrix a = Matrix::Random(30, 6);
  a.col(2) = a.col(0) - 3 * a.col(1);
  GrowingQr qr(a, a.col(5));
  qr.grow(6);
  const Matrix r = qr.triangle();
  CHECK(qr.rank() == 5);
  CHECK(r.row(2).norm() == 0);
  CHECK(Matrix(r.transpose() * r).isApprox(a.transpose() * a));
  CHECK(qr.residual_squares()[0] < 1e-28);
}

}  // namespace jetflow
