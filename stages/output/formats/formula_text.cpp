#include "output/formats/formula_text.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cctype>
#include <cmath>

#include "core/formulas/measured_number.hpp"
#include "core/formulas/operations.hpp"
#include "core/formulas/parse.hpp"
#include "core/formulas/result_formulas.hpp"
#include "support/json.hpp"
#include "support/text.hpp"

namespace jetflow {
namespace {

/// `1/3` for a number that is exactly such a fraction, unless `numbers` prefers its short decimal form.
std::optional<std::string> fraction_text(double value, Numbers numbers) {
  constexpr int largest_denominator = 144;
  constexpr std::size_t longest_decimal = 12;
  if (numbers == Numbers::decimals ? fmt::format("{}", value).size() <= longest_decimal : value == std::round(value))
    return std::nullopt;
  for (int q = 2; q <= largest_denominator; ++q) {
    if (const double p = std::round(value * q); p / q == value) return fmt::format("{}/{}", p, q);
  }
  return std::nullopt;
}

/// Replaces the parts that the typesetter would write clumsily by further variables, whose names are their text.
struct FormulaPolisher {
  std::vector<std::string> names;
  Notation notation;
  Numbers numbers;

  Expression stand_in(std::string text) {
    names.push_back(std::move(text));
    return Expression::variable(static_cast<int>(names.size()) - 1);
  }

  Expression number(double value) {
    const auto fraction = fraction_text(std::abs(value), numbers);
    if (!fraction) return value;
    const std::string text = typeset_sum({{*fraction, ""}}, notation);
    const Expression size =
        stand_in(notation == Notation::latex || notation == Notation::sympy ? text : "(" + text + ")");
    return value < 0 ? -size : size;
  }

  Expression polished(const Expression& expression) {
    const std::vector<Expression>& operands = expression.operands();
    if (const auto value = expression.constant()) return number(*value);
    if (operands.empty()) return expression;
    const Expression first = polished(operands[0]);
    if (operands.size() == 2) return Expression::binary(expression.operation(), first, polished(operands[1]));
    if (expression.operation() == Operation::negate) return -first;
    if (notation != Notation::display || elementary_functions()[expression.number()].name != "sqrt")
      return Expression::call(expression.number(), first);
    const std::string inside = typeset(first, names, notation);
    return stand_in(first.operation() == Operation::variable ? "√" + inside : "√(" + inside + ")");
  }
};

std::string in_quotes(const std::string& name) {
  return Json(name).dump(-1, ' ', false, Json::error_handler_t::replace);
}

std::vector<std::string> sympifiable_names(std::vector<std::string> names) {
  for (std::string& name : names) {
    if (!is_python_identifier(name) || is_python_keyword(name)) name = fmt::format("Symbol({})", in_quotes(name));
  }
  return names;
}

}  // namespace

std::string typeset_field(const Generator& generator, const Ansatz& ansatz, const std::vector<std::string>& names,
                          const std::vector<std::string>& directions, Notation notation, Digits digits) {
  std::vector<Multiple> multiples;
  for (const TidyTerm& term : generator.tidy_terms) {
    Multiple& multiple = multiples.emplace_back(typeset_term(term, ansatz, names, notation));
    if (digits == Digits::measured && term.error > 0) multiple.coefficient = measured_number(term.value, term.error);
    if (!multiple.factor.empty()) multiple.factor += notation == Notation::latex ? R"(\,)" : " ";
    multiple.factor += directions[std::ranges::find(ansatz.variables, term.direction) - ansatz.variables.begin()];
  }
  return typeset_sum(multiples, notation);
}

std::string measured_text(const Generator& generator, const Ansatz& ansatz) {
  std::vector<std::string> directions;
  directions.reserve(ansatz.variables.size());
  for (const std::string& name : ansatz.variables) directions.push_back("∂" + name);
  return typeset_field(generator, ansatz, ansatz.variables, directions, Notation::display, Digits::measured);
}

std::string typeset_formula(std::string_view formula, const std::vector<std::string>& variables,
                            const std::vector<std::string>& names, Notation notation, Numbers numbers) {
  FormulaPolisher polisher{names, notation, numbers};
  const Expression expression = polisher.polished(parse_expression(formula, variables));
  return typeset(expression, polisher.names, notation);
}

std::string sympifiable(std::string_view formula, const std::vector<std::string>& variables, Numbers numbers) {
  return typeset_formula(formula, variables, sympifiable_names(variables), Notation::source, numbers);
}

std::string sympifiable_sum(const Relation& relation, const JetSpace& space,
                            const std::vector<std::string>& constants) {
  std::vector<std::string> variables = space.names();
  std::vector<std::string> names = sympifiable_names(variables);
  const auto text_of = [&](std::string_view formula) {
    return typeset_formula(formula, variables, names, Notation::source, Numbers::fractions);
  };
  for (const std::string& symbol : constants) {
    std::string name = sympifiable_names({symbol}).front();
    if (const std::size_t open = symbol.find('('); open != std::string::npos) {
      std::vector<std::string> arguments = split_list(symbol.substr(open + 1, symbol.size() - open - 2));
      std::ranges::transform(arguments, arguments.begin(), text_of);
      name = fmt::format("Function({})({})", in_quotes(symbol.substr(0, open)), fmt::join(arguments, ", "));
    }
    variables.push_back(symbol);
    names.push_back(name);
  }
  std::vector<Multiple> multiples;
  for (const auto& [function, coefficient, error] : relation.terms) {
    const std::string size = fraction_text(std::abs(coefficient), Numbers::fractions)
                                 .value_or(fmt::format("{:.15g}", std::abs(coefficient)));
    multiples.push_back({(coefficient < 0 ? "-" : "") + size, function == "1" ? "" : text_of(function)});
  }
  return typeset_sum(multiples, Notation::source);
}

bool is_python_identifier(std::string_view name) {
  const auto is_word_character = [](unsigned char c) { return c < 0x80 && (std::isalnum(c) != 0 || c == '_'); };
  return !name.empty() && std::ranges::all_of(name, is_word_character) &&
         std::isalpha(static_cast<unsigned char>(name[0])) != 0;
}

bool is_python_keyword(std::string_view name) {
  constexpr auto keywords = std::to_array<std::string_view>(
      {"False", "None",     "True",  "and",    "as",   "assert", "async",  "await",    "break",
       "class", "continue", "def",   "del",    "elif", "else",   "except", "finally",  "for",
       "from",  "global",   "if",    "import", "in",   "is",     "lambda", "nonlocal", "not",
       "or",    "pass",     "raise", "return", "try",  "while",  "with",   "yield"});
  return std::ranges::count(keywords, name) > 0;
}

}  // namespace jetflow
