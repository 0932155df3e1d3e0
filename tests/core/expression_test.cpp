#include <catch2/catch.hpp>

#include <cmath>
#include <numbers>
#include <random>

#include "core/formulas/derivative.hpp"
#include "core/formulas/evaluate.hpp"
#include "core/formulas/operations.hpp"
#include "core/formulas/parse.hpp"
#include "core/formulas/typeset.hpp"
#include "jetflow/error.hpp"

namespace jetflow {
namespace {

double value_at(const Expression& expression, const std::vector<double>& point) {
  return evaluate(Program(std::vector{expression}), RowMatrix::Map(point.data(), 1, std::ssize(point)))(0, 0);
}

double read_at_2_3(std::string_view text) { return value_at(parse_expression(text, {"x", "y"}), {2, 3}); }

/// Finite wherever x and y are.
Expression random_formula(std::mt19937& random, int depth) {
  if (depth == 0) {
    const auto pick = static_cast<int>(random() % 4);
    return pick < 2 ? Expression::variable(pick) : Expression(pick == 2 ? -1.5 : 2e-7);
  }
  const Expression a = random_formula(random, depth - 1);
  const Expression b = random_formula(random, static_cast<int>(random() % depth));
  const std::vector<Expression> choices{a + b,
                                        a - b,
                                        a * b,
                                        -a,
                                        a / (2 + b * b),
                                        power(a, 3),
                                        power(1 + a * a, call("cos", b)),
                                        call("sin", a),
                                        Expression::binary(Operation::atan2, a, 1 + b * b)};
  return choices[random() % choices.size()];
}

TEST_CASE("formulas follow the usual precedence") {
  CHECK(read_at_2_3("1 + x*y^2") == 19);
  CHECK(read_at_2_3("-x^2") == -4);
  CHECK(read_at_2_3("x**y**2") == 512);
  CHECK(read_at_2_3("x^-1") == 0.5);
  CHECK(read_at_2_3("12/x/y") == 2);
  CHECK(read_at_2_3("x - y - 1 − -4") == 2);
  CHECK(read_at_2_3("1/2 x²y") == 6);
  CHECK(read_at_2_3("2(x + 1)(y + 1)") == 24);
  CHECK(read_at_2_3("1.5e1x + .5") == 30.5);
  CHECK(read_at_2_3("atan2(x, -x)") == Approx(0.75 * std::numbers::pi));
  CHECK(read_at_2_3("cos(pi) + ln(exp(y))") == Approx(2));
}

TEST_CASE("any column name can be used") {
  const std::vector<std::string> names{"θ", "v (m/s)", "v", "2", "exp", "v_x"};
  const std::vector<double> point{1, 10, 100, 1000, 0, 0.5};
  CHECK(value_at(parse_expression("θ + v (m/s) + v + v_x", names), point) == 111.5);
  CHECK(value_at(parse_expression("2*`2`", names), point) == 2000);
  CHECK(value_at(parse_expression("exp(exp)", names), point) == 1);
}

TEST_CASE("conditions chain and combine") {
  const auto holds = [](std::string_view text) { return value_at(parse_condition(text, {"x", "y"}), {2, 3}) == 1; };
  CHECK(holds("1 < x <= 2"));
  CHECK_FALSE(holds("1 < x < 2"));
  CHECK(holds("x > 5 and y > 5 or x == 2"));
  CHECK_FALSE(holds("x > 5 and (y > 5 or x == 2)"));
  CHECK(holds("not x >= y && (x + 1) != 2"));
  CHECK_THROWS_WITH(holds("x + y"), Catch::Contains("expected a comparison"));
}

TEST_CASE("a faulty formula is refused with its place") {
  CHECK_THROWS_WITH(parse_expression("θ + tiem", {"θ", "time"}),
                    Catch::Contains("character 5") && Catch::Contains("did you mean \"time\""));
  CHECK_THROWS_WITH(read_at_2_3("sin(x"), Catch::Contains("the end") && Catch::Contains("expected \")\""));
  CHECK_THROWS_WITH(read_at_2_3("x(y)"), Catch::Contains("not a function"));
  for (const char* text : {"", "xy", "2 3", "x +", "sin x", "x = 1", "1/0", "1e999", "x $", "atan2(x)", "(x)_y"}) {
    CHECK_THROWS_AS(read_at_2_3(text), UserError);
  }
  CHECK_THROWS_WITH(read_at_2_3(std::string(5000, '(')), Catch::Contains("nested"));
  CHECK_THROWS_WITH(read_at_2_3(std::string(5000, '-') + "x"), Catch::Contains("nested"));
}

TEST_CASE("every elementary function has the slope that differences show") {
  for (const ElementaryFunction& function : elementary_functions()) {
    const double x = function.name == "acosh" ? 1.6 : 0.6;
    const double slope = value_at(derivative(call(function.name, Expression::variable(0)), 0), {x});
    INFO(function.name);
    CHECK(slope == Approx((function.value(x + 1e-6) - function.value(x - 1e-6)) / 2e-6).epsilon(1e-7));
  }
}

TEST_CASE("random formulas differentiate, substitute and print consistently") {
  std::mt19937 random(1);
  const std::vector<std::string> names{"x", "y"};
  for (int trial = 0; trial < 200; ++trial) {
    const Expression formula = random_formula(random, 4);
    const std::string text = typeset(formula, names, Notation::source);
    const auto value = Approx(value_at(formula, {0.3, -0.7})).epsilon(1e-10).margin(1e-14);
    INFO(text);
    CHECK(value_at(parse_expression(text, names), {0.3, -0.7}) == value);
    CHECK(value_at(substitute(formula, {Expression::variable(1), Expression::variable(0)}), {-0.7, 0.3}) == value);
    const double difference = (value_at(formula, {0.3 + 1e-6, -0.7}) - value_at(formula, {0.3 - 1e-6, -0.7})) / 2e-6;
    const double round_off = 1e-8 * (1 + std::abs(value_at(formula, {0.3, -0.7})));
    CHECK(value_at(derivative(formula, 0), {0.3, -0.7}) == Approx(difference).epsilon(1e-5).margin(round_off));
  }
}

TEST_CASE("a program gives each of many expressions its own value at every point") {
  std::mt19937 random(2);
  std::vector<Expression> formulas(20);
  for (Expression& formula : formulas) formula = random_formula(random, 3);
  formulas.push_back(formulas[0] * formulas[1]);
  formulas.push_back(formulas[0]);
  const RowMatrix points = RowMatrix::Random(131, 2);
  const Matrix values = evaluate(Program(formulas), points);
  for (const Index i : {0, 63, 64, 130}) {
    for (Index j = 0; j < values.cols(); ++j)
      CHECK(values(i, j) == value_at(formulas[j], {points(i, 0), points(i, 1)}));
  }
}

}  // namespace
}  // namespace jetflow
