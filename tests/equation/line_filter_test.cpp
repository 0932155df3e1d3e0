#include "equation/fitted/line_filter.hpp"

#include <catch2/catch.hpp>

#include <cmath>

namespace jetflow {

TEST_CASE("interpolation on five even nodes gives the textbook differences") {
  const GridAxis axis{Vector::LinSpaced(9, 0, 4), true};
  const LineStencil stencil = line_stencils(axis, {4}, {2, 4}, 4).front();
  CHECK(stencil.first == 2);
  CHECK(stencil.weights.col(1).isApprox(Vector{{1, -8, 0, 8, -1}} / 6));
  CHECK(stencil.weights.col(4).isApprox(Vector{{1, -4, 6, -4, 1}} * 16));
}

TEST_CASE("a filter differentiates polynomials exactly on uneven nodes, at the ends too") {
  const GridAxis axis{Vector::LinSpaced(30, 1, 2).cwiseAbs2()};
  const Vector values = axis.nodes.array().pow(6);
  const std::vector<Index> positions{0, 3, 15, 29};
  const std::vector<LineStencil> stencils = line_stencils(axis, positions, {7, 6}, 3);
  for (std::size_t k = 0; k < positions.size(); ++k) {
    const double third = values.segment(stencils[k].first, 15).dot(stencils[k].weights.col(3));
    CHECK(third == Approx(120 * std::pow(axis.nodes[positions[k]], 3)).epsilon(1e-8));
  }
}

}  // namespace jetflow
