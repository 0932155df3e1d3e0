#include "equation/typed/equation_system.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <numbers>

#include "core/formulas/operations.hpp"
#include "core/formulas/parse.hpp"
#include "core/formulas/result_formulas.hpp"
#include "core/formulas/tidy_number.hpp"
#include "core/formulas/typeset.hpp"

namespace jetflow {
namespace {

/// From 0.6 to 1.4, with no simple relation to the others.
double generic_number(std::size_t index) {
  return 1 + (0.4 * std::sin(std::numbers::e * static_cast<double>(index * index + 1)));
}

/// A derivative of 3 + sin(a·z + 1) + sin(b·z + 2), with wave vectors of the function's own.
Expression generic_function(const Symbol& symbol, std::size_t index, const std::vector<Expression>& values) {
  Expression total = symbol.by.empty() ? 3 : 0;
  for (const int wave : {1, 2}) {
    const auto number = [&](std::size_t argument) {
      return generic_number((7 * index) + (3 * argument) + wave) / wave;
    };
    Expression phase = wave + (static_cast<double>(symbol.by.size()) * std::numbers::pi / 2);
    for (std::size_t k = 0; k < symbol.arguments.size(); ++k) {
      phase = phase + number(k) * substitute(symbol.arguments[k], values);
    }
    double size = 1;
    for (const int argument : symbol.by) size *= number(argument);
    total = total + size * call("sin", phase);
  }
  return total;
}

/// Symmetries can hang on exact ratios of coefficients, which measurement blurs.
class CoefficientTidier {
 public:
  Expression tidy(const Relation::Summand& term) {
    if (term.error == 0 || term.coefficient == 0) return term.coefficient;
    const double tolerance = tolerated_errors * term.error;
    if (const auto fraction = simple_fraction(term.coefficient, tolerance)) {
      return static_cast<double>(fraction->numerator) / fraction->denominator;
    }
    for (const auto& [earlier, value] : irregular_) {
      const double ratio = term.coefficient / earlier.coefficient;
      const double error = std::hypot(term.error / term.coefficient, earlier.error / earlier.coefficient);
      if (const auto fraction = simple_fraction(ratio, tolerated_errors * error * std::abs(ratio))) {
        return value * fraction->numerator / fraction->denominator;
      }
    }
    irregular_.emplace_back(term, parse_expression(tidy_number(term.coefficient, tolerance), {}));
    return irregular_.back().second;
  }

 private:
  std::vector<std::pair<Relation::Summand, Expression>> irregular_;
};

}  // namespace

Expression EquationSystem::total_derivative(const Expression& expression, int independent) {
  const int n = space.independent_count();
  const std::vector<Derivative> derivatives = space.with_order(symbols.order_of(expression, space)).derivatives();
  std::vector<Expression> rates(n + derivatives.size(), Expression(0));
  rates[independent] = 1;
  for (const int coordinate : symbols.coordinates_in(expression)) {
    if (coordinate < n) continue;
    Derivative next = derivatives[coordinate - n];
    next.by.push_back(independent);
    rates[coordinate] = Expression::variable(space.column(next));
  }
  return symbols.differentiate(expression, rates);
}

void EquationSystem::lower_order() {
  space.order = 0;
  for (const Expression& equation : equations) space.order = std::max(space.order, symbols.order_of(equation, space));
}

bool EquationSystem::has_constraint() const {
  return std::ranges::any_of(equations, [&](const Expression& one) { return symbols.order_of(one, space) == 0; });
}

EquationSystem EquationSystem::prolonged(int order) const {
  EquationSystem result{space.with_order(order), {}, symbols};
  for (const Expression& equation : equations) {
    const int room = order - symbols.order_of(equation, space);
    std::map<MultiIndex, Expression> derived;
    for (const MultiIndex& by : multi_indices(space.independent_count(), 0, room)) {
      result.equations.push_back(
          by.empty() ? equation : result.total_derivative(derived.at({by.begin(), by.end() - 1}), by.back()));
      derived.emplace(by, result.equations.back());
    }
  }
  return result;
}

EquationSystem EquationSystem::with_value(int constant, double value) const {
  std::vector<Expression> values = unchanged_variables(symbols.all().size());
  values[constant] = value;
  EquationSystem result{space};
  for (const Symbol& symbol : symbols.all()) {
    std::vector<Expression> arguments = symbol.arguments;
    for (Expression& argument : arguments) argument = substitute(argument, values);
    result.symbols.called(symbol.name, std::move(arguments));
  }
  for (const Expression& equation : equations) result.equations.push_back(substitute(equation, values));
  result.lower_order();
  return result;
}

std::vector<Expression> EquationSystem::generic_instance() const {
  std::vector<Expression> instance = equations;
  for (Expression& equation : instance) equation = with_generic_symbols(equation, symbols);
  return instance;
}

Relation EquationSystem::relation(const Expression& equation) const {
  const std::vector<std::string> names = symbols.source_names(space);
  Relation result;
  for (const Expression& term : summands(equation)) {
    const auto [coefficient, function] = split_coefficient(term);
    result.terms.push_back({typeset(function, names, Notation::source), coefficient});
  }
  result.text = typeset_relation(result, space, space.names(), Notation::display, symbols.own_names()) + " = 0";
  return result;
}

EquationSystem system_of(const Evidence& evidence) {
  EquationSystem system{evidence.space};
  for (const std::string& name : evidence.constants) system.symbols.named(name, system.space);
  const std::vector<std::string> names = system.symbols.names(system.space);
  CoefficientTidier tidier;
  for (const Relation& relation : evidence.relations) {
    if (relation.competing) continue;
    std::vector<Expression> terms;
    terms.reserve(relation.terms.size());
    for (const Relation::Summand& term : relation.terms) {
      terms.push_back(tidier.tidy(term) * parse_expression(term.function, names));
    }
    system.equations.push_back(sum(terms));
  }
  system.lower_order();
  return system;
}

std::pair<double, Expression> split_coefficient(const Expression& term) {
  if (const auto value = term.constant()) return {*value, 1};
  const Operation operation = term.operation();
  if (operation != Operation::negate && operation != Operation::multiply && operation != Operation::divide) {
    return {1, term};
  }
  const auto [a, f] = split_coefficient(term.operands().front());
  if (operation == Operation::negate) return {-a, f};
  const auto [b, g] = split_coefficient(term.operands().back());
  return operation == Operation::multiply ? std::pair(a * b, f * g) : std::pair(a / b, f / g);
}

Expression with_generic_symbols(const Expression& expression, const Symbols& symbols) {
  const std::vector<Symbol>& all = symbols.all();
  if (all.empty()) return expression;
  std::vector<Expression> values = unchanged_variables(0);
  for (const Symbol& symbol : all) {
    const auto index = static_cast<std::size_t>(std::ranges::find(all, symbol.head, &Symbol::head) - all.begin());
    values.push_back(symbol.is_constant() ? generic_number(index) : generic_function(symbol, index, values));
  }
  return substitute(expression, values);
}

}  // namespace jetflow
