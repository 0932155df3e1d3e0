#include "symmetry/whole/symbolic_fields.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/formulas/operations.hpp"
#include "symmetry/whole/coefficient_fit.hpp"
#include "symmetry/whole/recognition.hpp"

namespace jetflow::exact {
namespace {

/// The constants, and the roots of them that the ansatz holds.
std::vector<Expression> parameters_of(const ExactField& ansatz, const Symbols& symbols) {
  std::vector<Expression> parameters;
  for (const int constant : symbols.constants()) parameters.push_back(Expression::variable(constant));
  std::vector<Expression> formulas{ansatz.argument.value_or(0)};
  for (const FieldTerm& term : ansatz.terms) formulas.push_back(term.function);
  for (const Expression& part : subexpressions(formulas)) {
    if (part.operation() == Operation::call && variables_in(part).front() >= first_symbol) parameters.push_back(part);
  }
  return parameters;
}

/// The field with its coefficients as functions of the constants.
std::optional<SymbolicField> symbolic_field(const DeterminingEquations& equations, const TaylorSolutions& settled,
                                            const ExactPoint& point, const ExactField& field, Budget& budget) {
  const auto solve = [&](const ExactPoint& constants) {
    const std::vector<ExactField> fields = FieldSolver(equations, settled, constants, budget).symmetries(field);
    std::vector<Residue> coefficients;
    if (fields.size() != 1 || fields[0].terms.size() != field.terms.size()) return coefficients;
    for (const FieldTerm& term : fields[0].terms) coefficients.push_back(term.coefficient);
    return coefficients;
  };
  const EquationSystem& system = equations.system();
  const auto parts =
      fit_coefficients(system, point, {&equations.sampler(), parameters_of(field, system.symbols), solve}, budget);
  if (!parts) return std::nullopt;
  SymbolicField result{{}, field.argument};
  for (const auto& [term, number, constants] : *parts) result.terms.push_back({field.terms[term], number, constants});
  return result;
}

/// Orders the terms by direction, and scales them so that the first is positive and small denominators are gone.
void normalize(SymbolicField& field) {
  constexpr std::int64_t largest_common_denominator = 100;
  std::ranges::stable_sort(field.terms, {}, [](const SymbolicTerm& one) { return one.term.direction; });
  const double unit = field.terms.front().number;
  std::int64_t common = 1;
  for (SymbolicTerm& one : field.terms) {
    one.number /= unit;
    const std::int64_t denominator = exact_number(one.number).ratio.value_or(Ratio{}).denominator;
    if (std::lcm(common, denominator) <= largest_common_denominator) common = std::lcm(common, denominator);
  }
  for (SymbolicTerm& one : field.terms) {
    one.number *= static_cast<double>(common);
    if (const auto ratio = exact_number(one.number).ratio) one.number = ratio->value();
  }
}

}  // namespace

std::vector<std::optional<SymbolicField>> symbolic_symmetries(const DeterminingEquations& equations,
                                                              const TaylorSolutions& settled, const ExactField& ansatz,
                                                              Budget& budget) {
  // The ansatz may hold a root that does not exist at the first values of the constants.
  Random random(6);
  ExactPoint point = settled.point();
  const ExactProgram parameters(parameters_of(ansatz, equations.system().symbols));
  for (int draw = 0; draw < most_constant_draws && !parameters.evaluate(point, budget); ++draw) {
    point = equations.sampler().anywhere({}, random, budget);
  }
  std::vector<std::optional<SymbolicField>> fields;
  for (const ExactField& field : FieldSolver(equations, settled, point, budget).symmetries(ansatz)) {
    try {
      fields.push_back(symbolic_field(equations, settled, point, field, budget));
      if (auto& fitted = fields.back()) normalize(*fitted);
    } catch (const OverBudget&) {
      fields.emplace_back();
    }
  }
  return fields;
}

}  // namespace jetflow::exact
