#include "symmetry/higher/characteristic_search.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "core/formulas/parse.hpp"
#include "core/formulas/typeset.hpp"
#include "core/jets/time.hpp"
#include "equation/typed/integrability.hpp"
#include "jetflow/error.hpp"
#include "symmetry/higher/characteristic_basis.hpp"

namespace jetflow::exact {
namespace {

/// The work grows as the cube of the number of unknowns, and is about a quarter of a second for this many.
constexpr std::size_t quick_unknowns = 650;

/// In multiplications, for all but the elimination.
constexpr double other_operations = 2e9;

/// The variable that is time, or else that by which the equations are differentiated least.
int evolution_variable(const EquationSystem& system, const std::string& time) {
  const JetSpace& space = system.space;
  const auto named = std::ranges::find(space.independent, time_variable(space, time));
  if (named != space.independent.end()) return static_cast<int>(named - space.independent.begin());
  const std::vector<Derivative> derivatives = space.derivatives();
  std::vector<std::ptrdiff_t> orders(space.independent.size());
  for (const Expression& equation : system.equations) {
    for (const int column : system.symbols.coordinates_in(equation)) {
      for (int i = 0; i < std::ssize(orders) && column >= std::ssize(orders); ++i)
        orders[i] = std::max(orders[i], std::ranges::count(derivatives[column - orders.size()].by, i));
    }
  }
  return static_cast<int>(std::ranges::min_element(orders) - orders.begin());
}

/// The highest degree up to `worthwhile` that is quick, or that which was asked for, as far as the limit allows.
int chosen_degree(const CharacteristicAnsatz& ansatz, const CharacteristicSearch& search, int worthwhile) {
  const auto is_wanted = [&](int degree) {
    if (degree <= search.degree.value_or(search.least_degree))
      return ansatz.candidates(degree, limits::ansatz_coefficients).has_value();
    return !search.degree && degree <= worthwhile && ansatz.candidates(degree, quick_unknowns).has_value();
  };
  int degree = 0;
  while (is_wanted(degree + 1)) ++degree;
  return degree;
}

std::vector<Expression> given_functions(const Symmetries& found, const EquationSystem& system) {
  const bool is_whole = found.whole && !found.whole->functions.empty();
  std::vector<Expression> functions;
  for (const std::string& text : is_whole ? found.whole->functions : found.ansatz.functions)
    functions.push_back(parse_expression(text, system.symbols.names(system.space.with_order(0))));
  return functions;
}

/// The root of the sum of the squares, over the law's coefficients.
double relative_error(const Evidence& evidence) {
  double error = 0;
  for (const Relation& relation : evidence.relations) {
    for (const Relation::Summand& term : relation.terms) {
      if (!relation.competing && term.coefficient != 0) error = std::hypot(error, term.error / term.coefficient);
    }
  }
  return error;
}

void search_polynomials(HigherSymmetries& result, const Symmetries& found, EquationSystem system,
                        const CharacteristicSearch& search) {
  Budget budget(other_operations);
  for (const Expression& condition : integrability_conditions(system, budget)) system.equations.push_back(condition);
  if (system.has_constraint()) throw NoExactPoint();
  const LinearizedEquation equation(system, std::max(search.order, 1), budget);
  Random random(1);
  const ExactPoint point = equation.sampler().anywhere({}, random, budget);
  const JetSpace space = system.space.with_order(search.order);
  const std::vector<Expression> functions = given_functions(found, system);
  const std::vector<int> columns =
      equation.free_columns(search.order, evolution_variable(system, found.evidence.time), point);
  const CharacteristicAnsatz general(space, columns, functions);
  const CharacteristicAnsatz autonomous(space, {columns.begin() + space.independent_count(), columns.end()}, functions);

  // The flow of order K of the usual hierarchies has a degree of at most K + 1, or 2K + 2 with 1/u as a factor.
  result.degree = chosen_degree(general, search, search.order + 3);
  result.autonomous_degree = std::max(result.degree, chosen_degree(autonomous, search, 2 * search.order + 2));
  if (const int wanted = search.degree.value_or(1); result.degree == 0 || result.autonomous_degree < wanted) {
    throw UserError(fmt::format("characteristics of order {} and degree {} have more than the limit of {} coefficients",
                                search.order, wanted, limits::ansatz_coefficients));
  }
  const std::vector<std::string> names = system.symbols.names(equation.system().space);
  for (const Expression& factor : general.factors()) result.factors.push_back(typeset(factor, names, Notation::source));

  // Point symmetries have their own ansatz, since they read best with the u_t that the others lack.
  std::vector<std::optional<std::vector<Candidate>>> rounds{general.point_candidates(result.degree)};
  if (result.autonomous_degree > result.degree)
    rounds.push_back(autonomous.candidates(result.autonomous_degree, limits::ansatz_coefficients));
  rounds.push_back(general.candidates(result.degree, limits::ansatz_coefficients));
  CharacteristicBasis basis(equation, point, relative_error(found.evidence), budget);
  for (const auto& candidates : rounds) {
    if (!candidates) continue;
    budget = Budget(other_operations + std::pow(candidates->size(), 3));
    basis.extend(*candidates);
  }
  result.characteristics = basis.characteristics();
  result.is_complete = basis.left_out() == 0;
  if (result.is_complete) return;
  result.caveat =
      fmt::format("{} more could not be written: their coefficients are too long to recognise.", basis.left_out());
}

}  // namespace

HigherSymmetries higher_symmetries(const Symmetries& found, const CharacteristicSearch& search) {
  HigherSymmetries result{search.order};
  const EquationSystem system = system_of(found.evidence);
  const JetSpace& space = system.space;
  const bool is_fitted = found.evidence.question == Question::fitted_equation;
  if (!is_fitted && system.has_constraint()) throw UserError("--ansatz-order needs a derivative in every equation");
  if (const int order = space.order + std::max(search.order, 1); space.with_order(order).dimension() > first_symbol) {
    throw UserError(fmt::format(
        "--ansatz-order {} needs the jet space of order {}, which has more than the limit of {} coordinates",
        search.order, order, first_symbol));
  }
  // A parameter among those would pass for a free function.
  if (is_fitted && std::ssize(system.equations) < space.dependent_count()) {
    result.caveat = "Some variables have no law of their own.";
    return result;
  }
  try {
    search_polynomials(result, found, system, search);
  } catch (const OverBudget&) {
    result.caveat = "The search would take too long; try a lower --ansatz-order or --characteristic-degree.";
  } catch (const NoExactPoint&) {
    result.caveat = "The equation could not be solved for a derivative.";
  }
  return result;
}

}  // namespace jetflow::exact
