#include "core/symbolic/solve.hpp"

#include <algorithm>

#include "core/formulas/operations.hpp"

namespace jetflow::symbolic {
namespace {

/// What follows from part = value when the outermost operation of `part` is undone.
std::optional<Expression> undone(const Expression& part, const Expression& value, int unknown) {
  const Expression& a = part.operands().front();
  const Expression& b = part.operands().back();
  switch (part.operation()) {
    case Operation::divide:
      return holds(a, unknown) ? std::nullopt : std::optional(b - a / value);
    case Operation::power:
      if (!holds(b, unknown)) return a - power(value, 1 / b);
      return holds(a, unknown) ? std::nullopt : std::optional(b * call("log", a) - call("log", value));
    case Operation::atan2:
      return a * call("cos", value) - b * call("sin", value);
    case Operation::call:
      break;
    default:
      return std::nullopt;
  }
  const std::string_view name = elementary_functions()[part.number()].name;
  if (name == "sqrt") return a - value * value;
  if (name == "exp") return a - call("log", value);
  if (name == "log") return a - call("exp", value);
  if (name == "atan") return a - call("tan", value);
  return name == "tan" ? std::optional(a - call("atan", value)) : std::nullopt;
}

std::optional<Expression> isolated_as_it_stands(const Expression& equation, int unknown, Simplifier& simplify) {
  std::vector<Simplifier::Share> shares = simplify.collected(equation, unknown);
  Expression rest;
  if (!shares.empty() && shares.front().part.constant()) {
    rest = shares.front().coefficient;
    shares.erase(shares.begin());
  }
  if (shares.size() == 2 && simplify(shares[1].part - power(Expression::variable(unknown), 2)).constant() == 0.0 &&
      shares[0].part.operation() == Operation::variable) {
    const Expression middle = -shares[0].coefficient / (2 * shares[1].coefficient);
    return simplify(middle + call("sqrt", middle * middle - rest / shares[1].coefficient));
  }
  if (shares.size() != 1) return std::nullopt;
  const auto& [part, coefficient] = shares.front();
  Expression value = simplify(-rest / coefficient);
  if (part.operation() == Operation::variable) return value;
  const std::optional<Expression> inner = undone(part, value, unknown);
  return inner ? isolated(*inner, unknown, simplify) : std::nullopt;
}

struct Pivot {
  std::size_t equation = 0;
  std::size_t unknown = 0;
  Expression value;
};

/// The shortest solution of the first equation that has any.
std::optional<Pivot> next_pivot(const std::vector<Expression>& equations, const std::vector<int>& unknowns,
                                Simplifier& simplify) {
  std::optional<Pivot> best;
  for (std::size_t e = 0; e < equations.size() && !best; ++e) {
    for (std::size_t k = 0; k < unknowns.size(); ++k) {
      const auto value =
          holds(equations[e], unknowns[k]) ? isolated(equations[e], unknowns[k], simplify) : std::nullopt;
      if (value && (!best || value->length() < best->value.length())) best = Pivot{e, k, *value};
    }
  }
  return best;
}

}  // namespace

std::optional<Expression> isolated(const Expression& equation, int unknown, Simplifier& simplify) {
  try {
    if (auto value = isolated_as_it_stands(equation, unknown, simplify)) return value;
    return isolated_as_it_stands(simplify.factors(equation).back(), unknown, simplify);
  } catch (const NoNormalForm&) {
    return std::nullopt;  // As for 1/x = 0.
  }
}

std::optional<std::vector<Expression>> solved(std::vector<Expression> equations, const std::vector<int>& unknowns,
                                              Simplifier& simplify) {
  std::vector<Expression> values(unknowns.size());
  while (!equations.empty()) {
    std::ranges::stable_sort(equations, {}, [&](const Expression& equation) {
      return std::ranges::count_if(unknowns, [&](int unknown) { return holds(equation, unknown); });
    });
    const std::optional<Pivot> pivot = next_pivot(equations, unknowns, simplify);
    if (!pivot) return std::nullopt;
    equations.erase(equations.begin() + static_cast<std::ptrdiff_t>(pivot->equation));
    const int unknown = unknowns[pivot->unknown];
    for (std::vector<Expression>* const list : {&equations, &values}) {
      for (Expression& formula : *list) {
        if (holds(formula, unknown)) formula = simplify(replaced(formula, unknown, pivot->value));
      }
    }
    values[pivot->unknown] = pivot->value;
  }
  return values;
}

}  // namespace jetflow::symbolic
