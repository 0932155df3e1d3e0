#include "output/report/math_markup.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "core/formulas/result_formulas.hpp"
#include "output/formats/collapse_format.hpp"
#include "support/text.hpp"
#include "support/unicode.hpp"

namespace jetflow {
namespace {

/// The length of a plain number such as `−0.753(9)` at the start of the text, or zero.
std::size_t number_length(std::string_view text) {
  constexpr std::string_view minus = "−";
  const auto end_of_digits = [&](std::size_t from) {
    return std::min(text.find_first_not_of("0123456789.", from), text.size());
  };
  const std::size_t start = text.starts_with(minus) ? minus.size() : 0;
  std::size_t end = end_of_digits(start);
  if (end == start) return 0;
  if (text.substr(end).starts_with('(') && text.substr(end_of_digits(end + 1)).starts_with(')'))
    end = end_of_digits(end + 1) + 1;
  return text.substr(end).starts_with('e') ? 0 : end;
}

/// Lets a formula be typeset as plain text, with a character of Unicode's private area for each name. So no name
/// is ever taken for markup, and no part of a formula for a name.
class StandIns {
 public:
  /// The text to typeset in place of `markup`. It has one character only if `name` has, as spacing depends on that.
  std::string add(std::string markup, std::string_view name) {
    std::string text;
    append_character(text, first + static_cast<char32_t>(markups_.size()));
    markups_.push_back(std::move(markup));
    take_character(name);
    if (!name.empty()) append_character(text, first);
    return text;
  }

  std::string resolve(std::string_view text) const {
    std::string markup;
    while (!text.empty()) {
      const char32_t character = take_character(text);
      if (const std::size_t length = character == '^' ? number_length(text) : 0; length > 0) {
        markup += fmt::format("<sup>{}</sup>", text.substr(0, length));
        text.remove_prefix(length);
        continue;
      }
      std::string plain;
      append_character(plain, character);
      const bool is_stand_in = character >= first && character - first < markups_.size();
      markup += is_stand_in ? markups_[character - first] : markup_text(plain);
    }
    return markup;
  }

 private:
  static constexpr char32_t first = 0xE000;  ///< Stands for nothing.
  std::vector<std::string> markups_{""};
};

}  // namespace

std::string variable_markup(std::string_view name) { return "<var>" + markup_text(name) + "</var>"; }

std::string generator_name_markup(std::size_t position) {
  return fmt::format("<var>X</var><sub>{}</sub>", position + 1);
}

std::string generator_markup(const Generator& generator, const Ansatz& ansatz, Digits digits) {
  StandIns stand_ins;
  std::vector<std::string> names;
  std::vector<std::string> directions;
  for (const std::string& name : ansatz.variables) {
    names.push_back(stand_ins.add(variable_markup(name), name));
    directions.push_back("∂" + stand_ins.add("<sub>" + variable_markup(name) + "</sub>", name));
  }
  return stand_ins.resolve(typeset_field(generator, ansatz, names, directions, Notation::display, digits));
}

std::string formula_markup(const std::string& formula, const std::vector<std::string>& variables, Numbers numbers) {
  StandIns stand_ins;
  std::vector<std::string> names;
  names.reserve(variables.size());
  for (const std::string& name : variables) names.push_back(stand_ins.add(variable_markup(name), name));
  return stand_ins.resolve(typeset_formula(formula, variables, names, Notation::display, numbers));
}

std::vector<std::string> collapse_markup(const Symmetries& symmetries) {
  StandIns stand_ins;
  std::vector<std::string> names = symmetries.ansatz.variables;
  for (std::string& name : names) name = stand_ins.add(variable_markup(name), name);
  std::vector<std::string> statements = collapse_statements(symmetries, names, Notation::display);
  for (std::string& statement : statements) statement = stand_ins.resolve(statement);
  return statements;
}

std::string bracket_markup(const Bracket& bracket) {
  if (!bracket.closes) return markup_text(bracket.text);
  StandIns stand_ins;
  std::vector<Multiple> multiples;
  for (std::size_t k = 0; k < bracket.coefficients.size(); ++k) {
    const std::string& coefficient = bracket.coefficients[k];
    if (coefficient != "0") multiples.push_back({coefficient, stand_ins.add(generator_name_markup(k), "X")});
  }
  return stand_ins.resolve(typeset_sum(multiples, Notation::display));
}

std::string relation_markup(const Relation& relation, const Evidence& evidence) {
  if (relation.competing || relation.terms.empty()) return markup_text(relation.text);
  return sum_markup(relation, evidence.space, evidence.constants) + " = 0";
}

std::string sum_markup(const Relation& relation, const JetSpace& space, const std::vector<std::string>& constants) {
  StandIns stand_ins;
  std::vector<std::string> names;
  names.reserve(space.dimension());
  for (const std::string& name : space.independent) names.push_back(stand_ins.add(variable_markup(name), name));
  for (const auto& [dependent, by] : space.derivatives()) {
    std::string subscript;
    for (const int variable : by) subscript += variable_markup(space.independent[variable]);
    const std::string& name = space.dependent[dependent];
    names.push_back(stand_ins.add(variable_markup(name) + (by.empty() ? "" : "<sub>" + subscript + "</sub>"), name));
  }
  return stand_ins.resolve(typeset_relation(relation, space, names, Notation::display, constants));
}

}  // namespace jetflow
