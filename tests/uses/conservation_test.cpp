#include <catch2/catch.hpp>

#include <cmath>
#include <string>
#include <vector>

#include "core/formulas/parse.hpp"
#include "data/rows/random.hpp"
#include "uses/conservation/dependences.hpp"
#include "uses/conservation/evolution.hpp"

namespace jetflow::conservation {
namespace {

/// Functions of u(t, x) and v(t, x).
struct TwoFields {
  Terms operator()(const std::string& text) { return algebra.terms(parse_expression(text, space.names())); }

  JetSpace space{{"t", "x"}, {"u", "v"}, 3};
  JetAlgebra algebra{space, {}, 0, RowMatrix::Constant(1, 4, 0.7)};
};

TEST_CASE("identities between the atoms reduce to zero, and near misses do not") {
  TwoFields fields;
  for (const auto* const zero :
       {"sin(u - v) - sin(u)*cos(v) + cos(u)*sin(v)", "cos(3*u) - 4*cos(u)^3 + 3*cos(u)", "1 + tan(u)^2 - 1/cos(u)^2",
        "cosh(u)^2 - sinh(u)^2 - 1", "u^2/(u^2 + v^2)^1.5 + v^2/(u^2 + v^2)^1.5 - 1/sqrt(u^2 + v^2)"}) {
    CHECK(fields.algebra.reduced(fields(zero)).empty());
  }
  for (const auto* const other : {"sin(u - v) - sin(u)*cos(v) - cos(u)*sin(v)", "u^2/(u^2 + v^2) - 1"})
    CHECK_FALSE(fields.algebra.reduced(fields(other)).empty());
}

TEST_CASE("Euler's operator gives the Euler–Lagrange equation, whatever divergence is added") {
  TwoFields fields;
  JetAlgebra& algebra = fields.algebra;
  Terms lagrangian = fields("u_t^2/2 - u_x^2/2 + cos(u)");
  symbolic::add_to(lagrangian, algebra.total(0)(fields("x*u*v_x^2")));
  symbolic::add_to(lagrangian, algebra.total(1)(fields("exp(u)*v_t/(1 + v^2)")));
  Column equations = variational_derivative(algebra, lagrangian, {0, 1});
  symbolic::add_to(equations[fields.space.column({0})], fields("u_tt - u_xx + sin(u)"));
  for (const auto& equation : equations) CHECK(algebra.reduced(equation.second).empty());
}

TEST_CASE("a dependence has the textbook error of a ratio of measurements") {
  TwoFields fields;
  JetAlgebra& algebra = fields.algebra;
  const Terms a = algebra.product(algebra.measured(2, 0.06), fields("u*v"));
  const Terms b = algebra.product(algebra.measured(5, 0.2), fields("u*v"));
  const std::vector<Dependence> found = dependences(algebra, {{{0, a}}, {{0, b}}});
  REQUIRE(found.size() == 1);
  CHECK(found[0][0].coefficient == Approx(-2.5));
  CHECK(found[0][0].deviations.norm() == Approx(2.5 * std::hypot(0.03, 0.04)));
}

TEST_CASE("measurements move to an exact dependence as often as the significance says") {
  constexpr int trials = 1000;
  constexpr double significance = 0.3;
  StudyRandom random(1, StudyRandom::Use::noise);
  int rejected = 0;
  for (int trial = 0; trial < trials; ++trial) {
    TwoFields fields;
    JetAlgebra& algebra = fields.algebra;
    Terms second = fields("u");
    symbolic::add_to(second, algebra.product(algebra.measured(3 + 0.01 * random.normal(), 0.01), fields("v")));
    const std::vector<Column> columns{{{0, fields("u + 3*v")}}, {{0, second}}};
    rejected += dependences(algebra, columns, Constants::generic, significance).empty() ? 1 : 0;
  }
  const double expected = trials * significance * significance;
  CHECK(std::abs(rejected - expected) < 3 * std::sqrt(expected));
}

}  // namespace
}  // namespace jetflow::conservation
