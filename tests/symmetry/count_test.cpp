#include "symmetry/nullspace/count.hpp"

#include <catch2/catch.hpp>

#include <vector>

#include "symmetry/nullspace/spectrum.hpp"

namespace jetflow {
namespace {

/// Conditions whose fields have these residuals, each with the same error.
Nullspace nullspace_of_residuals(const std::vector<double>& residuals, double error, std::optional<int> count = {}) {
  const Eigen::Map<const Vector> values(residuals.data(), std::ssize(residuals));
  const Matrix errors = error * Matrix::Identity(values.size(), values.size());
  return find_nullspace(
      {.rows = 100, .factor = values.asDiagonal(), .error = errors, .degrees_of_freedom = 100, .modelled_share = 1},
      count);
}

}  // namespace

TEST_CASE("the count and the verdict follow from the error") {
  const Nullspace two = nullspace_of_residuals({1, 0.9e-3, 0.5, 1.1e-3}, 1e-3);
  CHECK(two.verdict == Verdict::clear);
  CHECK(two.basis.cols() == 2);
  CHECK(two.basis.row(0).norm() + two.basis.row(2).norm() < 1e-12);

  CHECK(nullspace_of_residuals({1, 0.5, 0.01}, 1e-3).verdict == Verdict::none);
  CHECK(nullspace_of_residuals({1, 0.5, 1.8e-3}, 1e-3).verdict == Verdict::ambiguous);
  CHECK(nullspace_of_residuals({1, 0.9, 0.8}, 1).verdict == Verdict::ambiguous);
}

TEST_CASE("a count that the data do not bear out is ambiguous") {
  const std::vector<double> residuals{1, 0.5, 1e-3, 1e-3};
  CHECK(nullspace_of_residuals(residuals, 1e-3, 2).verdict == Verdict::clear);
  for (const int count : {0, 1, 3}) {
    const Nullspace nullspace = nullspace_of_residuals(residuals, 1e-3, count);
    CHECK(nullspace.basis.cols() == count);
    CHECK(nullspace.verdict == Verdict::ambiguous);
  }
}

TEST_CASE("a field that holds to many digits is not dismissed for missing the error") {
  const Nullspace nullspace = nullspace_of_residuals({1, 0.5, 1e-9}, 1e-14);
  CHECK(nullspace.basis.cols() == 1);
  CHECK(nullspace.verdict == Verdict::ambiguous);
}

TEST_CASE("fields are ranked by their own error, not by their residual") {
  const RankedFields ranked =
      rank_against_error(Eigen::Vector3d(1, 1e-2, 1e-3).asDiagonal(), Eigen::Vector3d(0, 1e-2, 1e-6).asDiagonal());
  CHECK(ranked.residuals[0] == Approx(1));
  CHECK(ranked.residuals[1] == Approx(1e3));
  CHECK(std::abs(ranked.fields.col(0).normalized()[1]) == Approx(1));
}

TEST_CASE("without an error, only a wide gap decides") {
  const Count wide = count_by_gap(Eigen::Vector4d(1e-9, 2e-9, 0.3, 1), {});
  CHECK(wide.generators == 2);
  CHECK(wide.doubt.empty());
  CHECK_FALSE(count_by_gap(Eigen::Vector4d(1e-4, 1e-2, 0.5, 1), {}).doubt.empty());
}

}  // namespace jetflow
