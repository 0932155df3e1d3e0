#include <catch2/catch.hpp>

#include <cmath>
#include <numbers>

#include "core/exact/elimination.hpp"
#include "core/exact/exact_program.hpp"
#include "core/exact/univariate.hpp"
#include "core/formulas/expand.hpp"
#include "core/formulas/parse.hpp"
#include "core/formulas/typeset.hpp"

namespace jetflow::exact {
namespace {

/// Whether a formula in x and y is zero as a series at a random point.
bool is_identity(std::string_view text) {
  Budget budget(1e7);
  Random random(1);
  const SeriesRing ring(2, 4, budget);
  const ExactPoint point{{Series(ring, 0, random_positive(random)), Series(ring, 1, random_positive(random))}};
  const auto values = ExactProgram(std::vector{parse_expression(text, {"x", "y"})}).evaluate(point, budget);
  return values && values->front().is_zero();
}

TEST_CASE("residues keep the identities of the elementary functions, and no false ones") {
  for (const char* text :
       {"sin(x)^2 + cos(x)^2 - 1", "exp(x + y) - exp(x)*exp(y)", "sin(2x) - 2sin(x)*cos(x)", "sqrt(x)^2 - x",
        "(x^(1/3))^6 - x^2", "x^y*x - x^(y + 1)", "log(x*y) - log(x) - log(y)", "0.1*x + 0.2*x - 0.3*x"}) {
    INFO(text);
    CHECK(is_identity(text));
  }
  for (const char* text : {"sin(x)^2 - cos(x)^2", "exp(x*y) - exp(x)*exp(y)", "x/3 - 0.3333333*x"}) {
    INFO(text);
    CHECK_FALSE(is_identity(text));
  }
}

TEST_CASE("fractions are recovered from their residues") {
  Random random(2);
  for (int k = 0; k < 50; ++k) {
    const Ratio ratio{static_cast<std::int64_t>(random() % 20'001) - 10'000, 10'007};
    if (ratio.numerator != 0) CHECK(as_ratio(Residue(ratio)) == ratio);
    CHECK_FALSE(as_ratio(random_positive(random)));
  }
}

TEST_CASE("what was typed is recovered from a double") {
  CHECK(number_form(1 - 7.0 / 3).value_or(NumberForm{}).ratio == Ratio{-4, 3});
  CHECK(number_form(std::sqrt(12.0)).value_or(NumberForm{}).radicand == 3);
  CHECK(number_form(4 * std::numbers::pi * std::numbers::pi).value_or(NumberForm{}).pi_power == 2);
  CHECK_FALSE(number_form(std::numbers::e));
}

TEST_CASE("elimination finds the rank and the solutions of a product of thin matrices") {
  constexpr int columns = 9;
  constexpr int rank = 5;
  Budget budget(1e6);
  Random random(3);
  std::vector<SparseRow> basis(rank);
  for (SparseRow& row : basis) {
    for (int column = 0; column < columns; ++column) row.push_back({column, random_positive(random)});
  }
  Elimination elimination(columns, budget);
  for (int k = 0; k < 2 * rank; ++k) {
    SparseRow mixed;
    for (const SparseRow& row : basis) {
      const Residue weight = random_positive(random);
      for (const auto& [column, value] : row) mixed.push_back({column, weight * value});
    }
    CHECK(elimination.add(mixed) == (k < rank));
  }
  for (const SparseRow& row : basis) {
    Residue total;
    for (const auto& [column, value] : elimination.solution(0)) total += value * row[column].value;
    CHECK(total.is_zero());
  }
}

TEST_CASE("roots and rational functions are recovered") {
  const Univariate cubic = product(product({-2, 1}, {-2, 1}), {-7, 1});
  CHECK(roots(cubic) == std::vector<Residue>{2, 7});
  std::vector<Residue> points;
  std::vector<Residue> values;
  for (int x = 1; x <= 6; ++x) {
    points.emplace_back(x);
    values.push_back(Residue(3 * x + 4) / (x + 9));
  }
  const auto [above, below] = rational_interpolant(points, values).value_or(std::pair<Univariate, Univariate>());
  CHECK(roots(above) == std::vector{Residue(Ratio{-4, 3})});
  CHECK(roots(below) == std::vector<Residue>{-9});
}

TEST_CASE("work past the budget is stopped") {
  Budget budget(1000);
  CHECK_THROWS_AS(SeriesRing(6, 10, budget), OverBudget);
}

TEST_CASE("expanding collects like terms") {
  const std::vector<std::string> names{"x", "y"};
  const Expression formula = parse_expression("(x + y)^2 - (x - y)*(x + y) - 2y^2", names);
  CHECK(typeset(expanded(formula), names, Notation::source) == "2*x*y");
}

TEST_CASE("signs, fractions and roots are typeset as they were typed") {
  for (const char* text : {"exp(-2*x)", "1 - 0.25*x", "x^(1/3)", "sin(sqrt(3)/2*x)", "1/3*x", "x/(2/3)", "(-2*x)^2"}) {
    CHECK(typeset(parse_expression(text, {"x"}), {"x"}, Notation::source) == text);
  }
}

}  // namespace
}  // namespace jetflow::exact
