#include "equation/typed/equation_text.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <optional>
#include <set>

#include "core/formulas/derivative.hpp"
#include "core/formulas/parse.hpp"
#include "core/formulas/result_formulas.hpp"
#include "core/formulas/typeset.hpp"
#include "core/jets/consequences.hpp"
#include "core/numerics/limits.hpp"
#include "jetflow/error.hpp"
#include "support/text.hpp"

namespace jetflow {
namespace {

/// Rewrites `u_{xx}` and `u''` as `u_xx`, and every separator as a comma.
std::string in_plain_spelling(std::string_view text, const std::vector<std::string>& independent) {
  std::string plain;
  bool is_in_braces = false;
  char last = ' ';
  for (const char c : text) {
    if ((c == '{' && last == '_') || (c == '}' && is_in_braces)) {
      is_in_braces = c == '{';
    } else if (c == '\'' && independent.size() == 1) {
      plain += (last == '\'' ? "" : "_") + independent[0];
    } else {
      plain += c == ';' || c == '\n' ? ',' : c;
    }
    last = c;
  }
  return plain;
}

/// The independent variables that `subscript` lists, as in `txx`. Longer names are tried first.
std::optional<MultiIndex> read_subscript(std::string_view subscript, const std::vector<std::string>& independent) {
  MultiIndex by;
  while (!subscript.empty()) {
    const auto match = [&](const std::string& name) { return subscript.starts_with(name) ? name.size() : 0; };
    const auto longest = std::ranges::max_element(independent, {}, match);
    if (longest == independent.end() || match(*longest) == 0) return std::nullopt;
    by.push_back(static_cast<int>(longest - independent.begin()));
    subscript.remove_prefix(longest->size());
  }
  return by.empty() ? std::nullopt : std::optional(by);
}

std::optional<Expression> read_derivative(std::string_view word, const JetSpace& space) {
  for (int u = 0; u < space.dependent_count(); ++u) {
    const std::string prefix = space.dependent[u] + '_';
    const auto by =
        word.starts_with(prefix) ? read_subscript(word.substr(prefix.size()), space.independent) : std::nullopt;
    if (!by) continue;
    require_jet_limits(space.with_order(static_cast<int>(by->size())));
    return Expression::variable(space.column({u, *by}));
  }
  return std::nullopt;
}

std::optional<Expression> differentiated(Expression inside, std::string_view subscript, const JetSpace& space) {
  const auto by = read_subscript(subscript, space.independent);
  if (!by) return std::nullopt;
  const JetSpace raised = space.with_order(order_of(inside, space) + static_cast<int>(by->size()));
  require_jet_limits(raised);
  std::vector<Derivation> total = total_derivatives(raised);
  for (const int variable : *by) inside = total[variable](inside);
  return inside;
}

std::vector<std::string> inferred_dependents(const std::vector<std::string>& texts,
                                             const std::vector<std::string>& independent) {
  std::set<std::string> with_derivatives;
  std::set<std::string> others;
  const auto note = [&](std::string_view word) {
    const std::size_t mark = word.rfind('_');
    if (mark == std::string_view::npos || mark == 0) {
      others.emplace(word);
    } else if (independent.empty()) {
      throw UserError(
          fmt::format("to tell what {} is, name the variables, as in --independent t,x --dependent u", word));
    } else {
      with_derivatives.emplace(word.substr(0, mark));
    }
    return std::optional(Expression(1));
  };
  for (const std::string& text : texts) tokenize(text, independent, note);
  const std::set<std::string>& names = with_derivatives.empty() ? others : with_derivatives;
  return {names.begin(), names.end()};
}

void require_distinct_names(const JetSpace& space) {
  std::set<std::string> seen;
  for (const std::string& name : space.names()) {
    if (name.empty()) throw UserError("a variable has an empty name");
    if (!seen.insert(name).second) throw UserError(fmt::format("the name \"{}\" stands for two things", name));
  }
}

Expression read_equation(const std::string& text, const JetSpace& space) {
  const auto meaning = [&](std::string_view word) {
    if (auto derivative = read_derivative(word, space)) return derivative;
    const std::vector<std::string> names = space.with_order(0).names();
    refuse_text(text, word.data() - text.data(),
                fmt::format("\"{}\" is no function, no variable ({}) and no derivative of one; write constants as "
                            "numbers, and products with *",
                            word, fmt::join(names, ", ")));
  };
  const auto subscripts = [&](const Expression& inside, std::string_view by) {
    return differentiated(inside, by, space);
  };
  Expression equation = parse_equation(text, space.with_order(0).names(), meaning, subscripts);
  if (equation.constant()) throw UserError(fmt::format("the equation \"{}\" depends on no variable", text));
  return equation;
}

/// coefficient · function, with every constant factor in the first.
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

}  // namespace

EquationSystem read_equations(const std::vector<std::string>& texts, const std::vector<std::string>& independent,
                              const std::vector<std::string>& dependent) {
  std::vector<std::string> parts;
  for (const std::string& text : texts) {
    for (std::string& part : split_list(in_plain_spelling(text, independent))) {
      if (!part.empty()) parts.push_back(std::move(part));
    }
  }
  if (parts.empty()) throw UserError("the equation is empty");

  EquationSystem system{{independent, dependent.empty() ? inferred_dependents(parts, independent) : dependent}};
  require_jet_limits(system.space);
  require_distinct_names(system.space);
  for (const std::string& part : parts) {
    system.equations.push_back(read_equation(part, system.space));
    system.space.order = std::max(system.space.order, order_of(system.equations.back(), system.space));
  }
  require_distinct_names(system.space);
  return system;
}

void require_jet_limits(const JetSpace& space) {
  if (space.independent_count() + space.dependent_count() > limits::variables) {
    throw UserError(fmt::format("there are more than the limit of {} variables", limits::variables));
  }
  if (space.order > limits::order) {
    throw UserError(fmt::format("order {} is past the limit of {}", space.order, limits::order));
  }
  if (space.dimension() > limits::jet_dimension) {
    throw UserError(fmt::format("at order {} there are {} jet coordinates, past the limit of {}", space.order,
                                space.dimension(), limits::jet_dimension));
  }
}

Relation as_relation(const Expression& equation, const JetSpace& space) {
  const std::vector<std::string> names = space.names();
  Relation relation;
  for (const Expression& term : summands(equation)) {
    const auto [coefficient, function] = split_coefficient(term);
    relation.terms.push_back({typeset(function, names, Notation::source), coefficient});
  }
  relation.text = typeset_relation(relation, space, names, Notation::display) + " = 0";
  return relation;
}

}  // namespace jetflow
