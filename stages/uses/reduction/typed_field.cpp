#include "uses/reduction/typed_field.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>

#include "core/formulas/expand.hpp"
#include "core/formulas/parse.hpp"
#include "core/formulas/typeset.hpp"
#include "jetflow/error.hpp"
#include "support/text.hpp"
#include "symmetry/whole/field_text.hpp"

namespace jetflow::reduction {

Vocabulary vocabulary_of(const JetSpace& space, const Symbols& symbols, const std::vector<std::string>& declared) {
  Vocabulary vocabulary{space.names()};
  for (int column = 0; column < space.dimension(); ++column)
    vocabulary.meanings.push_back(Expression::variable(column));
  for (const int constant : symbols.constants()) {
    vocabulary.names.push_back(symbols.of_variable(constant).name);
    vocabulary.meanings.push_back(Expression::variable(constant));
  }
  for (const std::string_view entry : declared) {
    const std::size_t sign = entry.find('=');
    if (sign == std::string_view::npos) continue;
    const std::string name(trimmed(entry.substr(0, sign)));
    if (std::ranges::count(vocabulary.names, name) > 0)
      throw UserError(fmt::format("{} can get no value here: the saved equation holds it as a symbol", name));
    vocabulary.names.push_back(name);
    vocabulary.meanings.push_back(parse_expression(entry.substr(sign + 1), {}));
  }
  return vocabulary;
}

std::vector<std::string> add_constants(std::string_view text, const std::vector<std::string>& declared,
                                       EquationSystem& system) {
  constexpr std::string_view usual_variables = "txyzuvwde";
  const JetSpace space = system.space.with_order(0);
  const auto is_new = [&](const std::string& name) {
    return std::ranges::count(vocabulary_of(space, system.symbols, declared).names, name) == 0 &&
           std::ranges::count(system.symbols.all(), name, &Symbol::head) == 0;
  };
  for (const std::string& entry : declared) {
    if (entry.find_first_of("(=") == std::string::npos && is_new(entry) && text.find(entry) != std::string_view::npos)
      system.symbols.named(entry, space);
  }
  const auto is_letter = [&](std::size_t at) {
    return at < text.size() && (std::isalpha(static_cast<unsigned char>(text[at])) != 0 || text[at] == '_');
  };
  std::vector<std::string> guessed;
  for (std::size_t at = 0; at < text.size(); ++at) {
    const bool has_digit = at + 1 < text.size() && std::isdigit(static_cast<unsigned char>(text[at + 1])) != 0;
    if (!is_letter(at) || is_letter(at + 1) || has_digit || (at > 0 && is_letter(at - 1))) continue;
    const std::string letter(1, text[at]);
    if (usual_variables.find(letter) != std::string_view::npos || letter == "_" || !is_new(letter)) continue;
    system.symbols.named(letter, space);
    guessed.push_back(letter);
  }
  return guessed;
}

VectorField read_field(std::string_view text, const Vocabulary& vocabulary, const JetSpace& space,
                       const std::vector<Generator>& known) {
  // To the parser the constants are further variables, along which the field must not point.
  std::vector<VectorField> fields;
  fields.reserve(known.size());
  for (const Generator& generator : known)
    fields.emplace_back(field_of(generator, space, vocabulary.names)).resize(vocabulary.names.size());
  VectorField field = parse_generator(text, vocabulary.names, fields);
  const int variables = space.with_order(0).dimension();
  for (int k = variables; k < std::ssize(field); ++k) {
    if (field[k].constant() == 0.0) continue;
    throw UserError(fmt::format("the generator points along {}, but the variables are {}", vocabulary.names[k],
                                fmt::join(space.with_order(0).names(), ", ")));
  }
  field.resize(variables);
  for (Expression& component : field) component = substitute(component, vocabulary.meanings);
  return field;
}

Generator generator_of(const VectorField& field, const EquationSystem& system) {
  const JetSpace space = system.space.with_order(0);
  const std::vector<std::string> names = system.symbols.source_names(space);
  exact::SymbolicField shown;
  Generator generator;
  for (int direction = 0; direction < std::ssize(field); ++direction) {
    for (const Expression& term : summands(expanded(field[direction]))) {
      const auto [number, function] = split_coefficient(term);
      if (number == 0) continue;
      const exact::FieldTerm part{direction, function};
      shown.terms.push_back({part, number});
      const Term& added = generator.terms.emplace_back(
          Term{space.names()[direction], typeset(function, names, Notation::source), number});
      generator.tidy_terms.push_back({added.direction, added.function, exact::exact_text(number), number});
    }
  }
  generator.text = exact::field_text(shown, system);
  return generator;
}

VectorField field_of(const Generator& generator, const JetSpace& space, const std::vector<std::string>& names) {
  const std::vector<std::string> variables = space.with_order(0).names();
  VectorField field(variables.size());
  for (const auto& [direction, function, coefficient] : generator.terms) {
    const auto place = std::ranges::find(variables, direction);
    if (place == variables.end()) {
      throw UserError(
          fmt::format("a generator points along {}, but the variables are {}", direction, fmt::join(variables, ", ")));
    }
    Expression& component = field[place - variables.begin()];
    component = component + coefficient * parse_expression(function, names);
  }
  return field;
}

}  // namespace jetflow::reduction
