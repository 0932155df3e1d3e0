#include "jetflow/local_fit.hpp"

#include <catch2/catch.hpp>

#include <cmath>
#include <random>

#include "jetflow/error.hpp"
#include "manifold/patches/cover.hpp"

namespace jetflow {
namespace {

/// u = eᵗ·sin(x/100) on [0, 1] × [100, 300].
ManifoldSamples growing_sine(double noise, std::mt19937_64& random) {
  std::uniform_real_distribution<double> uniform;
  std::normal_distribution<double> normal;
  ManifoldSamples samples{.points = RowMatrix(600, 3), .dimension = 2};
  for (auto row : samples.points.rowwise()) {
    const double t = uniform(random);
    const double x = 100 + 200 * uniform(random);
    row << t, x, std::exp(t) * std::sin(x / 100) + noise * normal(random);
  }
  samples.scale = spread_of(samples.points);
  return samples;
}

}  // namespace

TEST_CASE("a local fit gives values and derivatives in the user's units") {
  std::mt19937_64 random(1);
  const ManifoldSamples samples = growing_sine(0, random);
  const LocalFit fit = fit_piecewise(samples, all_rows(samples)).at(0);
  const Matrix at = fit.points(1).leftCols(2);
  const double growth = std::exp(at(0, 0));
  CHECK(fit.values(at)(0, 0) == Approx(growth * std::sin(at(0, 1) / 100)).margin(1e-11));
  CHECK(fit.values(at, {0, 1})(0, 0) == Approx(growth * std::cos(at(0, 1) / 100) / 100).margin(1e-10));
  CHECK_THROWS_AS(fit.values(at, {2}), UserError);
}

TEST_CASE("the standard errors of a local fit are those of its slopes") {
  constexpr int trials = 30;
  std::mt19937_64 random(1);
  const Matrix at = Eigen::RowVector2d(0.5, 200);
  double squares = 0;
  for (int trial = 0; trial < trials; ++trial) {
    const ManifoldSamples samples = growing_sine(1e-3, random);
    const LocalFit fit = fit_piecewise(samples, all_rows(samples)).at(0);
    const double miss = fit.values(at, {1})(0, 0) - std::exp(0.5) * std::cos(2.0) / 100;
    squares += std::pow(miss / fit.errors(at, {1})(0, 0), 2);
  }
  CHECK(std::sqrt(squares / trials) == Approx(1).margin(0.4));
}

TEST_CASE("a local fit refuses samples that do not hang together") {
  std::mt19937_64 random(1);
  ManifoldSamples samples = growing_sine(0, random);
  CHECK_FALSE(fit_locally(samples, std::vector<Index>{0, 1, 2}).has_value());
  CHECK_THROWS_AS(fit_locally(samples, std::vector<Index>{600}), UserError);
  samples.dimension = 3;
  CHECK_THROWS_AS(fit_locally(samples, all_rows(samples)), UserError);
}

}  // namespace jetflow
