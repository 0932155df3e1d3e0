#include "manifold/patches/cover.hpp"

#include <catch2/catch.hpp>

#include <cmath>
#include <functional>
#include <random>

namespace jetflow {
namespace {

/// u = f(x) plus Gaussian noise, at random x in [0, 1].
ManifoldSamples curve_samples(const std::function<double(double)>& f, Index count, double noise, int seed = 0) {
  std::mt19937_64 random(seed);
  std::uniform_real_distribution<double> uniform;
  std::normal_distribution<double> normal;
  ManifoldSamples samples{.points = RowMatrix(count, 2), .dimension = 1};
  for (Index row = 0; row < count; ++row) {
    samples.points(row, 0) = uniform(random);
    samples.points(row, 1) = f(samples.points(row, 0)) + noise * normal(random);
  }
  samples.scale = spread_of(samples.points);
  return samples;
}

struct SlopeError {
  double actual;
  double stated;
};

SlopeError slope_error_in_middle(const Patch& patch, const std::function<double(double)>& slope) {
  const FittedPolynomial fit = polynomial_of(patch.expansion);
  const Matrix middle = Matrix::Zero(1, 1);
  const double unit = patch.inverse_frame(1, 1) / patch.inverse_frame(0, 0);
  return {std::abs(unit * fit.values(middle, {0})(0, 0) - slope(patch.origin[0])),
          unit * std::sqrt(fit.variances(middle, {0})(0, 0))};
}

double gentle_wave(double x) { return std::sin(3 * x); }
double gentle_wave_slope(double x) { return 3 * std::cos(3 * x); }

}  // namespace

TEST_CASE("a fast wave is cut into patches until its slopes are exact") {
  const ManifoldSamples samples = curve_samples([](double x) { return std::sin(90 * x); }, 4000, 0);
  const std::vector<Patch> patches = cover(samples, all_rows(samples), {});
  CHECK(patches.size() > 4);
  for (const Patch& patch : patches) {
    CHECK(slope_error_in_middle(patch, [](double x) { return 90 * std::cos(90 * x); }).actual < 1e-9);
  }
}

TEST_CASE("under noise, a patch knows the noise and the error of its slope") {
  constexpr int trials = 60;
  double squares = 0;
  for (int seed = 0; seed < trials; ++seed) {
    const ManifoldSamples samples = curve_samples(gentle_wave, 2000, 0.01, seed);
    const Patch patch = cover(samples, all_rows(samples), {}).front();
    CHECK(patch.noise * samples.scale[1] == Approx(0.01).epsilon(0.2));
    const SlopeError error = slope_error_in_middle(patch, gentle_wave_slope);
    squares += std::pow(error.actual / error.stated, 2);
  }
  CHECK(std::sqrt(squares / trials) == Approx(1).epsilon(0.3));
}

TEST_CASE("outliers are left out of a patch") {
  ManifoldSamples samples = curve_samples(gentle_wave, 300, 0);
  samples.points(10, 1) += 5;
  samples.points(20, 1) -= 1e-4;
  const std::vector<Patch> patches = cover(samples, all_rows(samples), {});
  REQUIRE(patches.size() == 1);
  CHECK(patches[0].outliers >= 2);
  CHECK(slope_error_in_middle(patches[0], gentle_wave_slope).actual < 1e-12);
}

TEST_CASE("a grid of four lines does not pass for an exact fit across them") {
  ManifoldSamples samples{.points = RowMatrix(400, 3), .dimension = 2};
  for (Index row = 0; row < 400; ++row) {
    const auto t = static_cast<double>(row % 4) / 3;
    const auto x = static_cast<double>(row) / 400;
    samples.points.row(row) << t, x, std::exp(t) * (1 + x * x);
  }
  samples.scale = spread_of(samples.points);
  const Patch patch = cover(samples, all_rows(samples), {}).front();
  CHECK(patch.noise < 1e-13);
  CHECK(patch.slope_error > 1e-4);
}

}  // namespace jetflow
