#include "uses/reduction/new_names.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "core/formulas/lexemes.hpp"
#include "core/formulas/parse.hpp"
#include "jetflow/error.hpp"
#include "support/text.hpp"
#include "uses/reduction/section_check.hpp"
#include "uses/reduction/typed_field.hpp"

namespace jetflow::reduction {
namespace {

std::set<std::string> taken_names(const EquationSystem& system) {
  const std::vector<std::string> columns = system.space.names();
  std::set<std::string> taken(columns.begin(), columns.end());
  for (const Symbol& symbol : system.symbols.all()) taken.insert(symbol.head);
  return taken;
}

/// The first free letters, or if those are too few, the first letter with numbers.
std::vector<std::string> free_names(std::string_view letters, std::size_t count, const std::set<std::string>& taken) {
  std::vector<std::string> names;
  for (const char letter : letters) {
    if (names.size() < count && !taken.contains({letter})) names.emplace_back(1, letter);
  }
  if (names.size() < count) names.clear();
  for (int number = 1; names.size() < count; ++number) {
    if (const std::string name = fmt::format("{}{}", letters.front(), number); !taken.contains(name))
      names.push_back(name);
  }
  return names;
}

}  // namespace

JetSpace reduced_space(const EquationSystem& system) {
  const JetSpace& space = system.space;
  const std::set<std::string> taken = taken_names(system);
  return {free_names("zsrq", std::max(space.independent_count() - 1, 1), taken),
          free_names("fghk", space.dependent.size(), taken), space.order};
}

ChosenVariables chosen_variables(const std::vector<std::string>& definitions, const std::vector<std::string>& constants,
                                 const EquationSystem& system, const VectorField& field) {
  ChosenVariables chosen{reduced_space(system)};
  const std::size_t coordinates = chosen.space.independent.size();
  const std::size_t count = coordinates + chosen.space.dependent.size();
  if (definitions.size() != count) {
    throw UserError(fmt::format("--variables needs {} formulas, {} for the independent and {} for the dependent ones",
                                count, coordinates, count - coordinates));
  }
  std::set<std::string> taken = taken_names(system);
  for (std::size_t k = 0; k < count; ++k) {
    const std::string_view definition = definitions[k];
    const std::size_t sign = definition.find('=');
    const std::string name(trimmed(definition.substr(0, sign)));
    const bool is_word = !name.empty() && word_length(name) == name.size() && number_length(name) == 0 &&
                         name.find('_') == std::string::npos && function_named(name).empty() && name != "pi";
    if (sign == std::string_view::npos || !is_word)
      throw UserError(fmt::format("\"{}\" is no plain name with a formula, as z=x/sqrt(t) is", definition));
    if (!taken.insert(name).second) throw UserError(fmt::format("the name \"{}\" stands for two things", name));
    (k < coordinates ? chosen.space.independent[k] : chosen.space.dependent[k - coordinates]) = name;

    // Only an ODE has as many new variables as old, and its last one holds the first derivatives.
    const JetSpace space = system.space.with_order(k + 1 == field.size() ? 1 : 0);
    const Vocabulary vocabulary = vocabulary_of(space, system.symbols, constants);
    chosen.formulas.push_back(
        substitute(parse_expression(definition.substr(sign + 1), vocabulary.names), vocabulary.meanings));
    if (!is_invariant(chosen.formulas.back(), field, space, system.symbols))
      throw UserError(fmt::format("\"{}\" is no invariant: the generator changes it", definition));
  }
  return chosen;
}

}  // namespace jetflow::reduction
