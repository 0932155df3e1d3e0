#include "core/formulas/result_formulas.hpp"

#include <fmt/format.h>

#include <cmath>
#include <limits>

#include "core/formulas/lexemes.hpp"
#include "core/formulas/parse.hpp"
#include "core/formulas/tidy_number.hpp"
#include "support/text.hpp"

namespace jetflow {
namespace {

/// The name of a constant is a plain word.
std::string typeset_constant(std::string_view name, Notation notation) {
  if (notation == Notation::sympy) return fmt::format("sp.Symbol(\"{}\")", name);
  if (notation != Notation::latex) return std::string(name);
  const std::size_t mark = name.find('_');
  if (mark != std::string_view::npos) {
    return fmt::format("{}_{{{}}}", typeset_constant(name.substr(0, mark), notation),
                       typeset_constant(name.substr(mark + 1), notation));
  }
  return !name.empty() && greek_name_length(name) == name.size() ? fmt::format("{{\\{}}}", name) : std::string(name);
}

/// A constant, or a function such as `K'(u)` of the variables so far.
std::string typeset_symbol(const std::string& symbol, const std::vector<std::string>& variables,
                           const std::vector<std::string>& names, Notation notation) {
  const std::size_t open = symbol.find('(');
  if (open == std::string::npos) return typeset_constant(symbol, notation);
  std::vector<std::string> arguments = split_list(symbol.substr(open + 1, symbol.size() - open - 2));
  for (std::string& text : arguments) text = typeset(parse_expression(text, variables), names, notation);
  const std::string head = symbol.substr(0, open);
  return fmt::format(
      "{}({})",
      notation == Notation::sympy ? fmt::format("sp.Function(\"{}\")", head) : typeset_constant(head, notation),
      fmt::join(arguments, ", "));
}

}  // namespace

Multiple typeset_term(const TidyTerm& term, const Ansatz& ansatz, const std::vector<std::string>& names,
                      Notation notation) {
  std::vector<std::string> all = names;
  const Expression function = parse_expression(term.function, ansatz.variables, [&](std::string_view constant) {
    all.push_back(typeset_constant(constant, notation));
    return std::optional(Expression::variable(static_cast<int>(all.size()) - 1));
  });
  return {term.coefficient, typeset_factor(function, all, notation)};
}

std::string typeset_relation(const Relation& relation, const JetSpace& space, const std::vector<std::string>& names,
                             Notation notation, const std::vector<std::string>& constants) {
  std::vector<std::string> variables = space.names();
  std::vector<std::string> all = names;
  for (const std::string& symbol : constants) {
    all.push_back(typeset_symbol(symbol, variables, all, notation));
    variables.push_back(symbol);
  }
  std::vector<Multiple> multiples;
  for (const auto& [function, coefficient, error] : relation.terms) {
    const double tolerance = tolerated_errors * error + std::numeric_limits<double>::epsilon() * std::abs(coefficient);
    multiples.push_back(
        {tidy_number(coefficient, tolerance), typeset_factor(parse_expression(function, variables), all, notation)});
  }
  return typeset_sum(multiples, notation);
}

}  // namespace jetflow
