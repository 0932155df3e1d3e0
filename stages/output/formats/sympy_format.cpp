#include <fmt/format.h>

#include <algorithm>
#include <cctype>
#include <set>

#include "core/formulas/result_formulas.hpp"
#include "output/formats/formats.hpp"
#include "output/formats/wording.hpp"
#include "support/json.hpp"

namespace jetflow {
namespace {

/// A JSON string is a Python one too, so users' text never becomes code.
std::string python_string(std::string_view text) {
  return Json(text).dump(-1, ' ', false, Json::error_handler_t::replace);
}

/// Each name itself where Python allows that and it is free, and otherwise `v1`, `v2`, … by its position.
std::vector<std::string> python_names(const std::vector<std::string>& columns) {
  std::set<std::string> taken{"False",  "None",     "True",    "and",        "as",       "assert",    "async",
                              "await",  "break",    "class",   "continue",   "def",      "del",       "elif",
                              "else",   "except",   "finally", "for",        "from",     "global",    "if",
                              "import", "in",       "is",      "lambda",     "nonlocal", "not",       "or",
                              "pass",   "raise",    "return",  "try",        "while",    "with",      "yield",
                              "sp",     "question", "verdict", "generators", "errors",   "relations", "warnings"};
  const auto is_word_character = [](unsigned char c) { return c < 0x80 && (std::isalnum(c) != 0 || c == '_'); };
  std::vector<std::string> names;
  for (const std::string& column : columns) {
    const bool is_identifier =
        std::ranges::all_of(column, is_word_character) && std::isalpha(static_cast<unsigned char>(column[0])) != 0;
    std::string name = is_identifier ? column : fmt::format("v{}", names.size() + 1);
    while (!taken.insert(name).second) name += '_';
    names.push_back(name);
  }
  return names;
}

std::string python_list(std::string_view name, const std::vector<std::string>& items) {
  if (items.empty()) return fmt::format("{} = []\n", name);
  return fmt::format("{} = [\n    {},\n]\n", name, fmt::join(items, ",\n    "));
}

std::string python_field(const Generator& generator, const Ansatz& ansatz, const std::vector<std::string>& names) {
  std::vector<std::string> components;
  for (std::size_t v = 0; v < ansatz.variables.size(); ++v) {
    std::vector<Multiple> multiples;
    for (const TidyTerm& term : generator.tidy_terms) {
      if (term.direction == ansatz.variables[v])
        multiples.push_back(typeset_term(term, ansatz, names, Notation::sympy));
    }
    if (multiples.empty()) continue;
    const bool is_number = multiples.size() == 1 && multiples[0].factor.empty();
    const std::string component = typeset_sum(multiples, Notation::sympy);
    components.push_back(fmt::format("{}: {}", names[v], is_number ? "sp.S(" + component + ")" : component));
  }
  return fmt::format("{{{}}}", fmt::join(components, ", "));
}

}  // namespace

std::string result_as_sympy(const Symmetries& symmetries, const Notes& notes) {
  const Evidence& evidence = symmetries.evidence;
  const std::vector<std::string> columns =
      evidence.space.with_order(evidence.relations.empty() ? 0 : evidence.space.order).names();
  const std::vector<std::string> names = python_names(columns);
  std::string text = "import sympy as sp\n\n";
  for (std::size_t v = 0; v < columns.size(); ++v) {
    text += fmt::format("{} = sp.Symbol({})\n", names[v], python_string(columns[v]));
  }
  text += fmt::format("\nquestion = {}\nverdict = {}\n", python_string(question_name(evidence.question)),
                      python_string(verdict_name(symmetries.verdict)));

  std::vector<std::string> generators;
  std::vector<std::string> errors;
  for (const Generator& generator : symmetries.generators) {
    generators.push_back(python_field(generator, symmetries.ansatz, names));
    errors.push_back(brief_number(generator.error));
  }
  std::vector<std::string> relations;
  for (const Relation& relation : evidence.relations) {
    if (!relation.competing) relations.push_back(typeset_relation(relation, evidence.space, names, Notation::sympy));
  }
  std::vector<std::string> warnings(notes.warnings.size());
  std::ranges::transform(notes.warnings, warnings.begin(), python_string);

  text += "\n# Each generator maps a direction to its component.\n" + python_list("generators", generators);
  text += fmt::format("errors = [{}]\n", fmt::join(errors, ", "));
  text += "\n# Each relation equals zero.\n" + python_list("relations", relations);
  return text + python_list("warnings", warnings);
}

}  // namespace jetflow
