#include "symmetry/verification/true_answer.hpp"

#include <catch2/catch.hpp>

#include <cmath>

namespace jetflow {

TEST_CASE("the sine is that of the angle by which a generator is turned, however small", "[study]") {
  const double angle = GENERATE(1e-12, 1e-3, 1.0);
  Symmetries found{.ansatz = {{"x", "u"}, {"1", "x", "u"}}};
  found.generators.push_back({.terms = {{"x", "1", 5}}});
  found.generators.push_back({.terms = {{"x", "1", 1}, {"u", "u", std::cos(angle)}, {"u", "x", std::sin(angle)}}});
  CHECK(sine_to_truth(found, {"d_x + u*d_u", "(1 + 1)*u*d_u"}) == Approx(std::sin(angle)).epsilon(1e-3));
  CHECK(sine_to_truth(found, {"d_x"}) == 1);
  CHECK_THROWS_WITH(sine_to_truth(found, {"x^2*d_x"}), Catch::Contains("not in the ansatz"));
  CHECK_THROWS_WITH(sine_to_truth(found, {"d_x", "2*d_x"}), Catch::Contains("not linearly independent"));
}

}  // namespace jetflow
