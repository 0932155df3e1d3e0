#include <catch2/catch.hpp>

#include "core/formulas/derivative.hpp"
#include "core/formulas/evaluate.hpp"
#include "core/formulas/monomial.hpp"
#include "core/formulas/parse.hpp"
#include "core/jets/prolongation.hpp"
#include "core/numerics/dense.hpp"

namespace jetflow {
namespace {

Ansatz polynomials_in(const std::vector<std::string>& variables, int degree) {
  Ansatz ansatz{variables};
  for (const MultiIndex& factors : multi_indices(static_cast<int>(variables.size()), 0, degree)) {
    ansatz.functions.push_back(monomial_text(factors, variables));
  }
  return ansatz;
}

/// L at one point, from the unit vectors as normals.
Matrix prolonged_at(const WorkingBasis& basis, const JetSpace& space, const RowMatrix& point) {
  const RowMatrix identity = RowMatrix::Identity(space.dimension(), space.dimension());
  return ProlongedAnsatz(basis, space).conditions({point, RowMatrix::Map(identity.data(), 1, identity.size())});
}

/// The textbook's recursion η_{J,i} = D_i η_J − Σ_k u_{J,k} D_i ξ_k.
std::vector<Expression> prolong_by_recursion(std::vector<Expression> field, const JetSpace& space) {
  std::vector<Derivation> total = total_derivatives(space);
  for (Derivative coordinate : space.derivatives()) {
    if (coordinate.by.empty()) continue;
    const int i = coordinate.by.back();
    coordinate.by.pop_back();
    Expression component = total[i](field[space.column(coordinate)]);
    for (int k = 0; k < space.independent_count(); ++k) {
      Derivative raised = coordinate;
      raised.by.push_back(k);
      component = component - Expression::variable(space.column(raised)) * total[i](field[k]);
    }
    field.push_back(component);
  }
  return field;
}

TEST_CASE("the linear ansatz prolongs as it does by hand") {
  RowMatrix point(1, 3);
  point << 2, 3, 5;
  Matrix expected(3, 6);
  expected << 1, 2, 3, 0, 0, 0, 0, 0, 0, 1, 2, 3, 0, -5, -25, 0, 1, 5;
  CHECK(prolonged_at(WorkingBasis(polynomials_in({"x", "u"}, 1)), {{"x"}, {"u"}, 1}, point) == expected);
}

TEST_CASE("any working field prolongs as the recursion does in the user's terms") {
  const JetSpace space{{"t", "x"}, {"u", "v"}, 4};
  const Ansatz ansatz{{"t", "x", "u", "v"},
                      {"u*sin(t)", "u^2", "u", "1", "x*u", "x", "t*v^2", "exp(v - x)"},
                      {1, -2, 0.5, 0},
                      {0.5, 2, 3, 1}};
  const WorkingBasis basis(ansatz);
  const Vector working = Vector::Random(basis.size());
  const Vector user = basis.to_user(working);
  std::vector<Expression> field(4);
  for (Index row = 0; row < user.size(); ++row) {
    field[row / 8] = field[row / 8] + user[row] * parse_expression(ansatz.functions[row % 8], ansatz.variables);
  }
  const RowMatrix point = RowMatrix::Random(1, space.dimension());
  const Vector expected = evaluate(Program(prolong_by_recursion(field, space)), point).transpose();
  CHECK((prolonged_at(basis, space, point) * working - expected).norm() < 1e-12 * expected.norm());
  CHECK((basis.to_working(user) - working).norm() < 1e-12);
}

TEST_CASE("the working basis is well conditioned at high degree, in any units") {
  Ansatz ansatz = polynomials_in({"x", "u"}, 8);
  ansatz.functions.emplace_back("sin(20*x)");
  ansatz.centre = {1e4, 3e-6};
  ansatz.scale = {1, 1e-6};
  const WorkingBasis basis(ansatz);
  const Vector values = svd(triangular_factor(evaluate(Program(basis.functions()), basis.box_points(2000)))).values;
  CHECK(values.maxCoeff() < 20 * values.minCoeff());
}

TEST_CASE("dependent functions are refused by name") {
  const auto basis_of = [](std::vector<std::string> functions) {
    return WorkingBasis({{"t"}, std::move(functions), {1}, {2}});
  };
  CHECK_THROWS_WITH(basis_of({"1", "t", "t"}), Catch::Contains("\"t\""));
  CHECK_THROWS_WITH(basis_of({"sin(t)^2", "1", "cos(2*t)"}), Catch::Contains("\"cos(2*t)\""));
  CHECK_THROWS_WITH(basis_of({"1", "0"}), Catch::Contains("\"0\""));
}

TEST_CASE("a monomial is quoted only when a name would hide it") {
  CHECK(monomial_text({0, 1, 1}, {"t", "x (m)"}) == "t*x (m)^2");
  CHECK(monomial_text({0, 0}, {"x", "x^2"}) == "`x`^2");
  CHECK(monomial_text({1}, {"0", "1"}) == "`1`");
}

}  // namespace
}  // namespace jetflow
