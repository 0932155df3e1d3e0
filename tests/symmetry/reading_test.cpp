#include "symmetry/algebra/reading.hpp"

#include <catch2/catch.hpp>

#include <cmath>
#include <numbers>
#include <random>

#include "core/formulas/evaluate.hpp"
#include "core/formulas/generator_text.hpp"
#include "core/formulas/monomial.hpp"
#include "core/formulas/tidy_number.hpp"
#include "core/jets/working_basis.hpp"
#include "core/numerics/dense.hpp"

namespace jetflow {
namespace {

using Texts = std::vector<std::string>;

/// A nullspace in t, x, u with a quadratic ansatz, as a measurement would give it: the true fields mixed at random,
/// with an error of `noise` in each working coefficient.
struct Experiment {
  std::vector<double> centre{0.5, -0.3, 0.2};
  std::vector<double> scale{1, 2, 0.5};
  double noise = 1e-10;
  unsigned seed = 1;

  Symmetries read(const Texts& truth) const { return read_symmetries(measure(truth)); }

  Nullspace measure(const Texts& truth) const {
    Nullspace nullspace{
        {Question::solution, {{"t", "x"}, {"u"}, 0}}, {{"t", "x", "u"}, {}, centre, scale}, Verdict::clear};
    for (const MultiIndex& factors : multi_indices(3, 0, 2)) {
      nullspace.ansatz.functions.push_back(monomial_text(factors, nullspace.ansatz.variables));
    }
    std::mt19937_64 random(seed);
    const auto gaussian = [&](Index rows) {
      Matrix values(rows, std::ssize(truth));
      for (double& value : values.reshaped()) value = std::normal_distribution<double>()(random);
      return values;
    };
    const Index count = std::ssize(truth);
    const Matrix span = orthogonal_factor(working_coefficients(truth, nullspace.ansatz), count);
    nullspace.basis = span * orthogonal_factor(gaussian(count), count) + noise * gaussian(span.rows());
    for (int k = 0; k < 25; ++k) nullspace.deviations.emplace_back(noise / 5 * gaussian(span.rows()));
    nullspace.unmodelled_share = 0.25;
    return nullspace;
  }

  static Matrix working_coefficients(const Texts& fields, const Ansatz& ansatz) {
    const WorkingBasis basis(ansatz);
    const RowMatrix points = basis.box_points(40);
    const Matrix functions = evaluate(Program(basis.functions()), points);
    Matrix working(basis.size(), std::ssize(fields));
    for (Index k = 0; k < working.cols(); ++k) {
      Matrix components =
          least_squares(functions, evaluate(Program(parse_generator(fields[k], ansatz.variables)), points));
      for (Index i = 0; i < 3; ++i) components.col(i) /= basis.scale(i);
      working.col(k) = components.reshaped();
    }
    return working;
  }
};

Texts texts_of(const Symmetries& symmetries) {
  Texts texts;
  for (const Generator& generator : symmetries.generators) texts.push_back(generator.text);
  return texts;
}

Texts burgers_algebra() { return {"∂t", "∂x", "t ∂x + ∂u", "2t ∂t + x ∂x − u ∂u", "t² ∂t + tx ∂x − tu ∂u + x ∂u"}; }

TEST_CASE("a number is a fraction only within its error, and has only supported digits") {
  CHECK(tidy_number(0.33334, 1e-4) == "1/3");
  CHECK(tidy_number(0.33334, 1e-6) == "0.33334");
  CHECK(tidy_number(-1.93, 0.1) == "-2");
  CHECK(tidy_number(std::numbers::sqrt2, 3e-3) == "1.414");
  CHECK(tidy_number(std::numbers::pi, 2e-3) == "3.14");
  CHECK(tidy_number(1.2345678e-6, 1e-10) == "1.2346e-06");
  CHECK(tidy_number(20000.001, 0.01) == "20000");
  CHECK(tidy_number(2 + 1e-11, 1e-14) == "2.000000000");
}

TEST_CASE("any mixture of an algebra reads as its textbook basis") {
  const double noise = GENERATE(1e-13, 1e-6, 1e-3);
  const unsigned seed = GENERATE(1U, 2U, 3U);
  const Symmetries answer = Experiment{.noise = noise, .seed = seed}.read(burgers_algebra());
  REQUIRE(texts_of(answer) == burgers_algebra());
  Texts table;
  for (const Bracket& bracket : answer.brackets) table.push_back(bracket.text);
  CHECK(table == Texts{"0", "X2", "2 X1", "X4", "0", "X2", "X3", "−X3", "0", "2 X5"});
}

TEST_CASE("the reading does not depend on units or on the origin") {
  const unsigned seed = GENERATE(1U, 2U, 3U);
  CHECK(texts_of(Experiment{{2e6, 0, 1e-6}, {1e6, 1, 1e-6}, 1e-6, seed}.read(burgers_algebra())) == burgers_algebra());
  CHECK(texts_of(Experiment{{1e4, 0, 0}, {1, 1, 1}, 1e-6, seed}.read(burgers_algebra())) == burgers_algebra());
  const Texts shifted{"2t ∂t − 20000 ∂t + x ∂x − u ∂u"};
  CHECK(texts_of(Experiment{{1e4, 0, 0}, {1, 1, 1}, 1e-4, seed}.read(shifted)) == shifted);
}

TEST_CASE("a small term stays when it is real") {
  const Texts broken{"2t ∂t + x ∂x + 0.001 ∂x − 1.01 u ∂u"};
  CHECK(texts_of(Experiment{.noise = 1e-6}.read(broken)) == broken);
}

TEST_CASE("the error is the sine in the user's coefficients") {
  for (unsigned seed = 1; seed <= 10; ++seed) {
    const Generator found = Experiment{{5, 0, 0}, {1, 10, 0.1}, 1e-6, seed}.read({"x ∂x"}).generators.at(0);
    REQUIRE(found.terms.size() == 30);
    double stray = 0;
    for (const Term& term : found.terms) {
      if (term.direction != "x" || term.function != "x") stray = std::hypot(stray, term.coefficient);
    }
    CHECK(stray < 4 * found.error);
    CHECK(stray > found.error / 30);
  }
}

TEST_CASE("known zeros sharpen the coefficients that are correlated with them, and the errors are calibrated") {
  // ∂x + 0.7371 ∂u, with a large error along x ∂x + ∂u and a small one in every coefficient.
  constexpr int trials = 200;
  constexpr double small = 1e-4;
  std::mt19937_64 random(3);
  Nullspace nullspace{{Question::solution, {{"x"}, {"u"}, 0}}, {{"x", "u"}, {"1", "x"}}, Verdict::clear};
  nullspace.unmodelled_share = 0;
  nullspace.deviations = {Eigen::Vector4d(0, 0.01, 0.01, 0)};
  for (Index i = 1; i < 4; ++i) nullspace.deviations.emplace_back(small * Vector::Unit(4, i));
  double squares = 0;
  int sparse = 0;
  for (int trial = 0; trial < trials; ++trial) {
    nullspace.basis = Eigen::Vector4d(1, 0, 0.7371, 0);
    for (const Matrix& deviation : nullspace.deviations)
      nullspace.basis += std::normal_distribution<double>()(random) * deviation;
    const std::vector<TidyTerm> terms = read_symmetries(nullspace).generators.at(0).tidy_terms;
    if (terms.size() != 2) continue;
    ++sparse;
    REQUIRE(terms[0].error == 0);
    REQUIRE(terms[1].error == Approx(std::numbers::sqrt2 * small).epsilon(0.05));
    squares += std::pow((terms[1].value - 0.7371) / terms[1].error, 2);
  }
  CHECK(sparse >= trials - 2);
  CHECK(std::sqrt(squares / sparse) == Approx(1).epsilon(0.15));
}

TEST_CASE("the certain generators come first") {
  Nullspace nullspace = Experiment{}.measure({"∂t", "∂x", "t ∂x + ∂u"});
  nullspace.verdict = Verdict::ambiguous;
  nullspace.certain = Experiment::working_coefficients({"t ∂x + ∂u + 3 ∂x", "∂x"}, nullspace.ansatz);
  const Symmetries answer = read_symmetries(nullspace);
  REQUIRE(texts_of(answer) == Texts{"∂x", "t ∂x + ∂u", "∂t"});
  CHECK(answer.generators[1].certain);
  CHECK_FALSE(answer.generators[2].certain);
}

TEST_CASE("an undecided result lists no poorly determined field, unless their number was given") {
  Nullspace nullspace = Experiment{.noise = 0.1}.measure({"∂t", "x ∂x"});
  nullspace.verdict = Verdict::ambiguous;
  CHECK(read_symmetries(nullspace).generators.empty());
  nullspace.list_all = true;
  CHECK(read_symmetries(nullspace).generators.size() == 2);
}

TEST_CASE("familiar fields are named") {
  const auto kind = [](const std::string& text) { return Experiment{}.read({text}).generators.at(0).kind; };
  CHECK(kind("∂t − 3 ∂x") == "translation");
  CHECK(kind("t ∂t − ∂t + u ∂u") == "scaling");
  CHECK(kind("∂t + u ∂x − x ∂u") == "translation and rotation");
  CHECK(kind("2t ∂x − xu ∂u") == "Galilean boost");
  CHECK(kind("x ∂t + t ∂x") == "Lorentz boost");
  CHECK(kind("t² ∂t + tx ∂x") == "projective");
  CHECK(kind("u² ∂t").empty());
}

TEST_CASE("multiples are marked, and a bracket outside the span is reported") {
  const Symmetries answer = Experiment{}.read({"∂t − ∂x", "u ∂t − u ∂x", "t² ∂u"});
  CHECK(answer.generators.at(1).marks == Texts{"multiple u·X1"});
  CHECK(answer.generators.at(2).marks.empty());
  CHECK(answer.brackets.at(0).closes);
  CHECK_FALSE(answer.brackets.at(1).closes);
  CHECK(answer.brackets.at(1).residual > 0.1);
}

}  // namespace
}  // namespace jetflow
