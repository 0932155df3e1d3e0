#include "symmetry/whole/dictionary.hpp"

#include <algorithm>
#include <set>
#include <string>

#include "core/formulas/operations.hpp"
#include "core/formulas/typeset.hpp"
#include "symmetry/whole/recognition.hpp"

namespace jetflow::exact {
namespace {

bool is_point_function(const Expression& expression, const EquationSystem& system) {
  const std::vector<int> variables = variables_in(expression);
  const int count = system.space.with_order(0).dimension();
  return !variables.empty() && variables.front() < count && std::ranges::all_of(variables, [&](int v) {
    return v < count || (v >= first_symbol && system.symbols.of_variable(v).is_constant());
  });
}

std::vector<std::vector<Expression>> suggested_by(const Expression& part) {
  const Expression& a = part.operands().front();
  const Expression& b = part.operands().back();
  if (part.operation() == Operation::power) {
    const double exponent = b.constant().value_or(0.5);
    if (exponent == std::round(exponent)) return {};
    return {{part, 1 / part}, {part / a, a / part}, {power(a, b / 2), power(a, -b / 2)}};
  }
  if (part.operation() == Operation::add || part.operation() == Operation::subtract) {
    return {{1 / part}, {1 / part, power(part, -2)}, {call("sqrt", part), 1 / call("sqrt", part)}, {call("log", part)}};
  }
  if (part.operation() != Operation::call) return {};
  const std::string_view name = elementary_functions()[part.number()].name;
  const auto waves = [&](std::string_view odd, std::string_view even) -> std::vector<std::vector<Expression>> {
    const Expression s = call(odd, a);
    const Expression c = call(even, a);
    return {{s, c}, {s / c, c / s, 1 / s, 1 / c}, {s * c, s * s}};
  };
  if (name == "sin" || name == "cos" || name == "tan" || name == "cot") return waves("sin", "cos");
  if (name == "sinh" || name == "cosh" || name == "tanh" || name == "sech") return waves("sinh", "cosh");
  if (name == "exp") return {{part, call("exp", -a)}, {call("exp", a / 2), call("exp", -a / 2)}};
  return {{part, 1 / part}, {part, power(part, 2)}};
}

}  // namespace

std::vector<std::vector<Expression>> suggested_factors(const EquationSystem& system) {
  std::vector<Expression> parts;
  for (const Expression& whole : subexpressions(system.equations)) {
    const bool is_sum = whole.operation() == Operation::add || whole.operation() == Operation::subtract;
    if (whole.operation() == Operation::call || whole.operation() == Operation::power) parts.push_back(whole);
    if (!is_sum) parts.insert(parts.end(), whole.operands().begin(), whole.operands().end());
  }
  std::vector<std::vector<Expression>> groups;
  const std::vector<std::string> names = system.symbols.names(system.space);
  std::set<std::string> seen;
  for (const Expression& part : parts) {
    if (part.operands().empty() || !is_point_function(part, system)) continue;
    if (!seen.insert(typeset(part, names, Notation::source)).second) continue;
    std::ranges::move(suggested_by(part), std::back_inserter(groups));
  }
  for (int v = 0; v < system.space.with_order(0).dimension(); ++v) {
    const Expression z = Expression::variable(v);
    groups.push_back({call("log", z)});
    groups.push_back({call("sqrt", z)});
  }
  return groups;
}

}  // namespace jetflow::exact
