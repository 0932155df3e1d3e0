#include "manifold/grids/line_operator.hpp"

#include <catch2/catch.hpp>

namespace jetflow {
namespace {

Vector uneven_nodes(Index count) {
  const Eigen::ArrayXd even = Eigen::ArrayXd::LinSpaced(count, 0, 2);
  return even + 0.02 * (7 * even).sin();
}

TEST_CASE("a polynomial filter differentiates its own degree exactly, also at the ends") {
  const Vector nodes = uneven_nodes(30);
  const Vector slopes = apply(polynomial_filter(nodes, 11, 4, 2), nodes.array().pow(4).matrix(), {30}, 0);
  CHECK((slopes.array() - 12 * nodes.array().square()).abs().maxCoeff() < 1e-9);
}

TEST_CASE("averages under a window commute with the derivative") {
  const Vector nodes = uneven_nodes(80);
  const Vector wave = (3 * nodes).array().sin();
  for (const auto& averages : {bump_averages(nodes, 21, 5, 6, 2), spline_averages(nodes, 9, 2)}) {
    CHECK((apply(averages[2], wave, {80}, 0) + 9 * apply(averages[0], wave, {80}, 0)).cwiseAbs().maxCoeff() < 1e-8);
    CHECK(apply(averages[0], Vector::Ones(80), {80}, 0).isOnes(1e-12));
  }
}

TEST_CASE("the transposed operator is the adjoint, along each axis") {
  const Shape shape{12, 12};
  const LineOperator line = bump_averages(uneven_nodes(12), 7, 2, 5, 1).back();
  const Vector field = Vector::LinSpaced(144, 0, 50).array().sin();
  const Vector weights = Vector::LinSpaced(12 * line.rows(), 0, 30).array().cos();
  for (const Index axis : {0, 1}) {
    CHECK(weights.dot(apply(line, field, shape, axis)) ==
          Approx(field.dot(apply_transposed(line, weights, shape, axis))));
  }
}

}  // namespace
}  // namespace jetflow
