#include <catch2/catch.hpp>

#include <algorithm>
#include <random>

#include "core/formulas/derivative.hpp"
#include "core/formulas/evaluate.hpp"
#include "uses/invariants/dependence.hpp"
#include "uses/invariants/search.hpp"

namespace jetflow::invariants {
namespace {

const std::vector<std::string> txu{"t", "x", "u"};

/// Two formulas with independent gradients, both at right angles to the field.
void check_full_set(const VectorField& field) {
  const std::vector<Expression> found = invariants_of({field}, {txu}, 12);
  REQUIRE(found.size() == 2);
  // Each formula may be real on one side of some planes only.
  std::mt19937_64 random(3);
  std::normal_distribution<double> normal(0, 3);
  for (int attempt = 0; attempt < 1000; ++attempt) {
    const RowMatrix point = RowMatrix::NullaryExpr(1, 3, [&] { return normal(random); });
    const auto direction_of = [&](const VectorField& parts) -> Vector {
      return evaluate(Program(parts), point).transpose().normalized();
    };
    const auto normal_of = [&](const Expression& f) {
      return direction_of({derivative(f, 0), derivative(f, 1), derivative(f, 2)});
    };
    const Vector first = normal_of(found[0]);
    const Vector second = normal_of(found[1]);
    if (!first.allFinite() || !second.allFinite()) continue;
    CHECK(first.dot(direction_of(field)) == Approx(0).margin(1e-7));
    CHECK(second.dot(direction_of(field)) == Approx(0).margin(1e-7));
    CHECK(std::abs(first.dot(second)) < 1 - 1e-12);
    return;
  }
  FAIL("the invariants are real nowhere");
}

}  // namespace

TEST_CASE("a dependent vector gets its coefficients, and is not kept") {
  Dependence dependence;
  CHECK(!dependence.add(Eigen::Vector3d(1, 2, 0), 3));
  CHECK(!dependence.add(Eigen::Vector3d(0, 1, 1), 3));
  CHECK(dependence.add(Eigen::Vector3d(2, 1, -3), 3).value_or(Vector::Zero(2)).isApprox(Eigen::Vector2d(2, -3)));
  CHECK(dependence.rank() == 2);
}

TEST_CASE("each normal form of an affine field has all its invariants") {
  const std::string text = GENERATE("d_t + 3*d_x", "2*t*d_t + (x - 3)*d_x - u*d_u", "d_t + u*d_u", "t*d_x + d_u",
                                    "d_t + u*d_x - x*d_u", "x*d_t + t*d_x", "t*d_t + (x + u)*d_x + (u - x)*d_u",
                                    "d_t + t*d_x + x*d_u", "t*d_t + (t + x)*d_x + (x + u)*d_u", "d_t + (u + t)*d_u",
                                    "d_t + (x + u)*d_x + u*d_u", "t^2*d_t + t*x*d_x + (x - t*u)*d_u");
  CAPTURE(text);
  check_full_set(parse_generator(text, txu));
}

TEST_CASE("random affine fields have all their invariants") {
  std::mt19937_64 random(GENERATE(range(0, 300)));
  VectorField field(3);
  std::string numbers;
  for (Expression& component : field) {
    for (int k = 0; k <= 3; ++k) {
      const double coefficient = random() % 2 == 0 ? 0 : static_cast<double>(random() % 5) - 2;
      component = component + coefficient * (k < 3 ? Expression::variable(k) : 1);
      numbers += std::to_string(coefficient) + ' ';
    }
  }
  CAPTURE(numbers);
  if (std::ranges::any_of(field, [](const Expression& part) { return part.constant() != 0; })) check_full_set(field);
}

}  // namespace jetflow::invariants
