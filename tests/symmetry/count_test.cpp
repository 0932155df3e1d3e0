#include "symmetry/nullspace/count.hpp"

#include <catch2/catch.hpp>

#include <random>
#include <vector>

#include "core/numerics/dense.hpp"
#include "symmetry/nullspace/spectrum.hpp"

namespace jetflow {
namespace {

/// Conditions whose fields have these residuals, each with the same error.
Nullspace nullspace_of_residuals(const std::vector<double>& residuals, double error, std::optional<int> count = {},
                                 const Criterion& criterion = {}) {
  const Eigen::Map<const Vector> values(residuals.data(), std::ssize(residuals));
  const Matrix errors = error * Matrix::Identity(values.size(), values.size());
  return find_nullspace({.rows = 100,
                         .factor = values.asDiagonal(),
                         .error = errors,
                         .degrees_of_freedom = 100,
                         .modelled_share = 1,
                         .scale_degrees_of_freedom = 300},
                        count, criterion);
}

}  // namespace

TEST_CASE("the count and the verdict follow from the error") {
  const Nullspace two = nullspace_of_residuals({1, 0.9e-3, 0.5, 1.1e-3}, 1e-3);
  CHECK(two.verdict == Verdict::clear);
  CHECK(two.basis.cols() == 2);
  CHECK(two.basis.row(0).norm() + two.basis.row(2).norm() < 1e-12);

  CHECK(nullspace_of_residuals({1, 0.5, 0.01}, 1e-3).verdict == Verdict::none);
  CHECK(nullspace_of_residuals({1, 0.5, 1.35e-3}, 1e-3).verdict == Verdict::ambiguous);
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

TEST_CASE("a stated tolerance decides a field that holds to many digits") {
  const std::vector<double> residuals{1, 0.5, 1e-9};
  const Nullspace granted = nullspace_of_residuals(residuals, 1e-14, {}, {.tolerance = 1e-8});
  CHECK(granted.verdict == Verdict::clear);
  CHECK(granted.evidence.resolution.value_or(0) == Approx(2e-8));
  CHECK(nullspace_of_residuals(residuals, 1e-14, {}, {.tolerance = 1e-10}).verdict == Verdict::none);
  CHECK(nullspace_of_residuals(residuals, 1e-14, {}, {.tolerance = 0}).verdict == Verdict::none);
}

TEST_CASE("the end of an even chain of near-symmetries is no generator") {
  CHECK(nullspace_of_residuals({1, 1e-1, 1e-2, 1e-3, 1e-4}, 1e-4).verdict == Verdict::ambiguous);
  CHECK(nullspace_of_residuals({1, 1e-1, 1e-2, 1e-3, 1e-9}, 1e-9).verdict == Verdict::clear);
}

TEST_CASE("a true generator is doubted as often as the significance says") {
  constexpr Index rows = 20;
  constexpr Index size = 8;
  constexpr int trials = 600;
  constexpr double noise = 1e-6;
  const double significance = GENERATE(0.05, 0.2);
  std::mt19937_64 random(1);
  std::normal_distribution<double> normal;
  const auto gaussian = [&] { return Matrix(Matrix::NullaryExpr(rows, size, [&] { return normal(random); })); };
  double doubted = 0;
  for (int trial = 0; trial < trials; ++trial) {
    Matrix exact = gaussian();
    exact.col(0).setZero();
    const Conditions conditions{.rows = rows,
                                .factor = triangular_factor(exact + noise * gaussian()),
                                .error = noise * std::sqrt(rows) * Matrix::Identity(size, size),
                                .degrees_of_freedom = rows,
                                .scale_degrees_of_freedom = 1e6};
    if (find_nullspace(conditions, {}, {significance, 0}).verdict != Verdict::clear) ++doubted;
  }
  CHECK(doubted == Approx(significance * trials).margin(3 * std::sqrt(significance * trials)));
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
