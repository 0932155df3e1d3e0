#include "equation/fitted/grid_jets.hpp"

#include <catch2/catch.hpp>

#include <cmath>
#include <numbers>

#include "core/numerics/selection.hpp"
#include "equation/fitted/statistics.hpp"

namespace jetflow {
namespace {

/// u = sin(2t + 3x) and noise on 60 × 80 nodes, in shuffled rows.
PointCloud shuffled_wave(double noise) {
  PointCloud cloud{.space = {{"t", "x"}, {"u"}}, .points = RowMatrix(60 * 80, 3)};
  std::mt19937_64 random(1);
  const Vector signs = random_signs(cloud.size(), 1, random);
  const std::vector<Index> rows = random_order(cloud.size(), 2);
  for (Index node = 0; node < cloud.size(); ++node) {
    const Index line = node / 80;
    const double t = 0.05 * line;
    const double x = 0.04 * (node % 80);
    cloud.points.row(rows[node]) << t, x, std::sin(2 * t + 3 * x) + noise * signs[node];
  }
  return cloud;
}

}  // namespace

TEST_CASE("a grid is found in any order of rows, but not with a row missing") {
  const PointCloud cloud = shuffled_wave(0);
  const TensorGrid grid = as_tensor_grid(cloud, random_order(cloud.size(), 3)).value_or(TensorGrid{});
  REQUIRE(grid.axes.size() == 2);
  CHECK(grid.axes[1].size() == 80);
  CHECK(grid.axes[1].even);
  CHECK(grid.fields(81, 0) == Approx(std::sin(0.1 + 0.12)));
  CHECK_FALSE(as_tensor_grid(cloud, random_order(cloud.size() - 1, 3)));
}

TEST_CASE("jets on a grid are accurate, and know their error") {
  const auto [noise, tolerance] = GENERATE(table<double, double>({{0, 1e-8}, {1e-6, 1e-3}, {1e-2, 0.3}}));
  const PointCloud cloud = shuffled_wave(noise);
  const JetSpace space = cloud.space.with_order(4);
  const GridJets jets = grid_jets({as_tensor_grid(cloud, random_order(cloud.size(), 3)).value_or(TensorGrid{})}, space);
  const JetLattice& lattice = jets.lattices.front();
  const int u_txx = space.column({0, {0, 1, 1}});
  const Vector truth = -18 * (2 * lattice.points.col(0) + 3 * lattice.points.col(1)).array().cos();
  const double error = root_mean_square(lattice.points.col(u_txx) - truth);
  const double estimate = root_mean_square(lattice.disturbed.col(u_txx) - lattice.points.col(u_txx));
  CHECK(error < 18 * tolerance);
  CHECK(estimate > error / 3);
  CHECK(estimate < 30 * error);
  CHECK(jets.noise == Approx(noise * std::numbers::sqrt2).epsilon(0.3).margin(1e-14));
}

}  // namespace jetflow
