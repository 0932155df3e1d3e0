#include <catch2/catch.hpp>

#include <random>

#include "equation/residuals/error_model.hpp"
#include "equation/residuals/linearization.hpp"
#include "equation/search/subset_search.hpp"

namespace jetflow {
namespace {

Matrix normal_numbers(Index rows, Index columns, unsigned seed) {
  std::mt19937 engine(seed);
  std::normal_distribution<double> normal;
  Matrix numbers(rows, columns);
  for (double& number : numbers.reshaped()) number = normal(engine);
  return numbers;
}

TEST_CASE("the subset search finds planted columns among correlated ones") {
  const unsigned seed = GENERATE(1, 2, 3, 4, 5);
  const Matrix columns = normal_numbers(60, 40, seed).colwise() + 3 * Vector(normal_numbers(60, 1, seed + 10));
  const Vector target = 50 * (columns.col(3) - columns.col(17) + columns.col(31)) + normal_numbers(60, 1, seed + 20);
  SubsetSearch search(columns, target, Vector::Constant(40, 15), {1, 100, 1e300});
  CHECK(search.best({}) == Subset{3, 17, 31});
}

TEST_CASE("a column that can stand in for another makes a rival, unless it costs much more") {
  Matrix columns = normal_numbers(30, 6, 1);
  columns.col(4) = columns.col(5) = columns.col(1);
  Vector prices = Vector::Constant(6, 15);
  prices.tail(2) << 17, 30;
  SubsetSearch search(columns, 40 * columns.col(1), prices, {1, 100, 1e300});
  const auto rivals = search.rivals(search.best({}), 6, 8);
  REQUIRE(rivals.size() == 2);
  CHECK(rivals[0].subset == Subset{1});
  CHECK(rivals[1].subset == Subset{4});
}

TEST_CASE("the error model finds a model's variance beside the noise, and invents none") {
  constexpr Index count = 2000;
  BandMatrix noise(count, 1);
  for (Index row = 0; row < count; ++row) noise(row, row) = 2;
  for (Index row = 1; row < count; ++row) noise(row, row - 1) = -1;
  const Vector samples = normal_numbers(count + 1, 1, 1);
  const Vector target = (samples.tail(count) - samples.head(count)).array() + 5;
  const auto fitted = [&](const Vector& values) {
    return fit_error_model(noise, Vector::Ones(count), Vector::Ones(count), values, 1e-3);
  };

  CHECK(fitted(target).model_variance == 0);
  // The mean of the differences is the slope of a line, whose error is √(12/n³).
  CHECK(fitted(target).coefficients[0] == Approx(5).margin(4 * std::sqrt(12 / std::pow(count, 3))));
  const double variance = fitted(target + 0.1 * normal_numbers(count, 1, 2)).model_variance;
  CHECK(std::abs(std::log10(variance / 0.01)) < 0.7);
}

TEST_CASE("the covariance of the residuals is that of their response to each sample") {
  SampledJets solutions{.space = {{"t", "x"}, {"u"}, 4}};
  solutions.smoothing.setZero(1, 2);
  Grid grid{{Vector::LinSpaced(14, 0, 1), Vector::LinSpaced(15, 0, 2)}};
  grid.values = (coordinate_field(grid.axes, 0) + coordinate_field(grid.axes, 1)).array().sin();
  grid.variances = Vector::LinSpaced(210, 1, 2);
  const Windows windows{{{9, 3, 5}, {9, 2, 5}}, 1000};
  const Expression u = Expression::variable(2);
  const std::vector<WeakTerm> burgers{{u, {0}}, {u * u, {1}}, {-u, {1, 1}}};
  const auto residuals_of = [&](const Grid& samples) -> Vector {
    const WeakForm form(solutions, windows, {samples}, 4);
    return form.averages(form.jets(burgers), burgers).rowwise().sum();
  };

  constexpr double step = 1e-7;
  const Vector residuals = residuals_of(grid);
  Matrix responses(residuals.size(), 210);
  for (Index node = 0; node < 210; ++node) {
    Grid moved = grid;
    moved.values(node, 0) += step;
    responses.col(node) = (residuals_of(moved) - residuals) / step * std::sqrt(grid.variances(node, 0));
  }
  const WeakForm form(solutions, windows, {grid}, 4);
  const BandMatrix factor =
      Linearization(form, form.jets(burgers), burgers).covariance().cholesky_factor(Vector::Zero(form.rows()));
  const Matrix white = factor.solve(responses);
  CHECK((white * white.transpose()).isIdentity(1e-4));
}

}  // namespace
}  // namespace jetflow
