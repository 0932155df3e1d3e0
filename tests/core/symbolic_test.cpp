#include <catch2/catch.hpp>

#include <cmath>
#include <random>
#include <string>
#include <vector>

#include "core/formulas/derivative.hpp"
#include "core/formulas/operations.hpp"
#include "core/formulas/parse.hpp"
#include "core/formulas/typeset.hpp"
#include "core/symbolic/integral.hpp"
#include "core/symbolic/solve.hpp"
#include "core/symbolic/whole_numbers.hpp"

namespace jetflow::symbolic {
namespace {

const std::vector<std::string> xyz{"x", "y", "z"};

Expression read(const std::string& text) { return parse_expression(text, xyz); }
std::string spelled(const Expression& formula) { return typeset(formula, xyz, Notation::source); }

double value_at(const Expression& formula, const std::vector<Expression>& point) {
  return substitute(formula, point).constant().value_or(NAN);
}

Expression random_formula(std::mt19937_64& random, int depth) {
  if (depth == 0) {
    const auto leaf = static_cast<int>(random() % 5);
    return leaf < 3 ? Expression::variable(leaf) : Expression(leaf - 1.0);
  }
  const Expression a = random_formula(random, depth - 1);
  const Expression b = random_formula(random, depth - 1);
  const std::vector<Expression> choices{a + b,          a - b,
                                        a * b,          a / b,
                                        power(a, 2),    power(a, -1.5),
                                        power(a, b),    call("sqrt", a * b),
                                        call("exp", a), call("log", a * b),
                                        call("sin", a), call("cos", a)};
  return choices[random() % choices.size()];
}

TEST_CASE("A simplified formula has the same value wherever the formula is defined") {
  std::mt19937_64 random(1);
  std::uniform_real_distribution<double> coordinate(-2, 2);
  int compared = 0;
  for (int trial = 0; trial < 600; ++trial) {
    const Expression formula = random_formula(random, 3);
    const std::vector<Expression> point{coordinate(random), coordinate(random), coordinate(random)};
    const double value = value_at(formula, point);
    if (!std::isfinite(value) || std::abs(value) > 1e4) continue;
    try {
      const Expression tidy = Simplifier()(formula);
      INFO(spelled(formula) << " became " << spelled(tidy));
      CHECK(value_at(tidy, point) == Approx(value).epsilon(1e-7).margin(1e-7));
      ++compared;
    } catch (const NoNormalForm&) {
      continue;  // Floating point gives 1/(1/0) a value.
    }
  }
  CHECK(compared > 250);
}

TEST_CASE("Powers, logarithms and fractions are combined") {
  const auto [text, tidy] = GENERATE(table<std::string, std::string>({{"exp(log(x)/2 + y - y)", "sqrt(x)"},
                                                                      {"(x^2 - y^2)/(x + y)", "x - y"},
                                                                      {"x^z*x^(1 - z)", "x"},
                                                                      {"y*sin(x)^2 + y*cos(-x)^2", "y"},
                                                                      {"sqrt(x^2)", "sqrt(x^2)"}}));
  CHECK(Simplifier()(read(text) - read(tidy)).constant() == 0.0);
  CHECK(Simplifier()(read(text)).length() <= read(tidy).length());
  CHECK(spelled(Simplifier({0})(read("sqrt(x^2)"))) == "x");
  CHECK_THROWS_AS(Simplifier()(read("1/(x - x)")), NoNormalForm);
}

TEST_CASE("The left side of an equation keeps the factors that hold an unknown") {
  CHECK(spelled(Simplifier().left_side(read("exp(y)*x*y*(y/2 - z/3)/(1 + z)"), {0})) == "3*y^2 - 2*y*z");
}

TEST_CASE("An integral has the integrand as its derivative") {
  const std::string text = GENERATE("3", "y*x^z", "1/(2*x + y)", "x/(1 + x^2)", "x^3/(1 + x^2)", "1/(4 + x^2)",
                                    "1/(1 - x^2)", "1/(x*(1 - x))", "x^2*sin(3*x)", "x*exp(-y*x)", "log(x)",
                                    "cos(x)/sin(x)", "1/(x*log(x))", "x*exp(x^2)", "(2*x + 1)/(x^2 + x + 1)");
  INFO(text);
  Simplifier simplify;
  const Expression found = integral(read(text), 0, simplify).value_or(0);
  const std::vector<Expression> point{0.6, 1.3, 0.7};
  CHECK(value_at(derivative(found, 0), point) == Approx(value_at(read(text), point)));
  CHECK_FALSE(integral(read("exp(x^2)"), 0, simplify));
}

TEST_CASE("Solutions satisfy their equations") {
  const std::vector<Expression> equations{read("atan2(y, 2) - z"), read("x^2 - 2*x + exp(y) - 9")};
  Simplifier simplify;
  const std::vector<Expression> values = solved(equations, {0, 1}, simplify).value_or(std::vector<Expression>(2));
  const std::vector<Expression> point{value_at(values[0], {0, 0, 0.4}), value_at(values[1], {0, 0, 0.4}), 0.4};
  for (const Expression& equation : equations) CHECK(value_at(equation, point) == Approx(0).margin(1e-12));
  CHECK_FALSE(isolated(read("x + sin(x) - y"), 0, simplify));
}

TEST_CASE("Fractions become whole numbers with no common factor") {
  CHECK(as_whole_numbers({1, -5.0 / 3, 2.5}, 100) == std::vector<double>{6, -10, 15});
  CHECK_FALSE(as_whole_numbers({1, -5.0 / 3, 2.5}, 10));
  CHECK_FALSE(as_whole_numbers({1, std::sqrt(2)}, 100));
}

}  // namespace
}  // namespace jetflow::symbolic
