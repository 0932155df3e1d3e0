#include "core/formulas/flow.hpp"

#include <catch2/catch.hpp>

#include <cmath>

namespace jetflow {
namespace {

RowMatrix moved_point(const char* generator, double x, double y, double amount) {
  RowMatrix point(1, 2);
  point << x, y;
  return flow(parse_generator(generator, {"x", "y"}), point, amount);
}

}  // namespace

TEST_CASE("the flow of a rotation turns by its amount") {
  const double angle = GENERATE(-0.3, 1.0, 20.0);
  const RowMatrix point = moved_point("x*d_y - y*d_x", 1, 0, angle);
  CHECK(std::abs(point(0, 0) - std::cos(angle)) < 1e-10);
  CHECK(std::abs(point(0, 1) - std::sin(angle)) < 1e-10);
}

TEST_CASE("a projective flow divides by 1 - a x, and loses the points that reach infinity") {
  const RowMatrix point = moved_point("x^2*d_x + x*y*d_y", 2, 3, 0.4);
  CHECK(point(0, 0) == Approx(10).epsilon(1e-10));
  CHECK(point(0, 1) == Approx(15).epsilon(1e-10));
  CHECK(std::isnan(moved_point("x^2*d_x + x*y*d_y", 2, 3, 0.6)(0, 0)));
}

}  // namespace jetflow
