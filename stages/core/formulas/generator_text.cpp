#include "core/formulas/generator_text.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "core/formulas/derivative.hpp"
#include "core/formulas/parse.hpp"
#include "jetflow/error.hpp"

namespace jetflow {
namespace {

constexpr auto direction_prefixes = std::to_array<std::string_view>({"d_", "∂", "∂_", "D_"});

/// `text` with a space between variables of one letter that run together, so that `tx²` is t·x².
std::string with_letters_apart(std::string_view text, const std::vector<std::string>& names,
                               const std::vector<std::string>& variables) {
  std::vector<std::size_t> gaps;
  tokenize(text, names, [&](std::string_view word) -> std::optional<Expression> {
    for (std::size_t at = 0; at < word.size(); at += character_length(word.substr(at))) {
      const std::string_view letter = word.substr(at, character_length(word.substr(at)));
      if (std::ranges::find(variables, letter) == variables.end()) return std::nullopt;
      if (at > 0) gaps.push_back(letter.data() - text.data());
    }
    return Expression(1);
  });
  std::string spaced(text);
  for (std::size_t k = 0; k < gaps.size(); ++k) spaced.insert(gaps[k] + k, 1, ' ');
  return spaced;
}

}  // namespace

VectorField parse_generator(std::string_view text, const std::vector<std::string>& variables,
                            const std::vector<VectorField>& known) {
  // With n variables, direction i is the further variable n + i, and its component is the derivative by that.
  const auto n = static_cast<int>(variables.size());
  std::vector<std::string> names = variables;
  std::vector<Expression> meanings;
  meanings.reserve(variables.size());
  for (int i = 0; i < n; ++i) meanings.push_back(Expression::variable(i));
  std::vector<Expression> without_directions = meanings;
  without_directions.resize(2 * variables.size(), Expression(0));
  for (const std::string_view prefix : direction_prefixes) {
    for (int i = 0; i < n; ++i) {
      names.push_back(std::string(prefix) + variables[i]);
      meanings.push_back(Expression::variable(n + i));
    }
  }
  for (std::size_t k = 0; k < known.size(); ++k) {
    names.push_back(fmt::format("X{}", k + 1));
    Expression& meaning = meanings.emplace_back(0);
    for (int i = 0; i < n; ++i) meaning = meaning + known[k][i] * Expression::variable(n + i);
  }

  const Expression whole = substitute(parse_expression(with_letters_apart(text, names, variables), names), meanings);
  VectorField field;
  bool is_linear = substitute(whole, without_directions).constant() == 0.0;
  for (int i = 0; i < n; ++i) {
    field.push_back(derivative(whole, n + i));
    is_linear = is_linear && std::ranges::all_of(variables_in(field.back()), [&](int v) { return v < n; });
  }
  if (!is_linear || whole.constant()) {
    throw UserError(fmt::format("\"{0}\" is no generator: each term needs exactly one direction, as in {1}*d_{1}", text,
                                variables.front()));
  }
  return field;
}

}  // namespace jetflow
