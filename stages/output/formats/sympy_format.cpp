#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "core/formulas/result_formulas.hpp"
#include "output/formats/algebra_format.hpp"
#include "output/formats/collapse_format.hpp"
#include "output/formats/formats.hpp"
#include "output/formats/formula_text.hpp"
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
  std::set<std::string> taken{"sp",         "question", "verdict",   "generators", "errors",  "relations",
                              "warnings",   "certain",  "measured",  "invariants", "nearest", "departures",
                              "resolution", "collapse", "dimension", "families"};
  std::vector<std::string> names;
  for (const std::string& column : columns) {
    std::string name = is_python_identifier(column) ? column : fmt::format("v{}", names.size() + 1);
    if (is_python_keyword(name)) name += '_';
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

/// For each tidy term, its direction and function, and its refitted value and standard error.
std::string python_measured(const Generator& generator, const Ansatz& ansatz, const std::vector<std::string>& names) {
  std::vector<std::string> entries;
  for (const TidyTerm& term : generator.tidy_terms) {
    const auto direction = std::ranges::find(ansatz.variables, term.direction) - ansatz.variables.begin();
    const std::string function = typeset_term(term, ansatz, names, Notation::sympy).factor;
    entries.push_back(
        fmt::format("({}, {}): ({}, {})", names[direction], function.empty() ? "1" : function, term.value, term.error));
  }
  return fmt::format("{{{}}}", fmt::join(entries, ", "));
}

std::string python_collapse(const Symmetries& symmetries, const std::vector<std::string>& names) {
  if (!symmetries.collapse) return "collapse = None\n";
  const auto text = [&](const std::string& formula) {
    return typeset_formula(numeric_formula(symmetries, formula), symmetries.ansatz.variables, names, Notation::sympy);
  };
  return fmt::format("collapse = ({}, {})  # abscissa and ordinate\n", text(symmetries.collapse->abscissa),
                     text(symmetries.collapse->ordinate));
}

std::string python_findings(const Symmetries& symmetries, const std::vector<std::string>& names) {
  const Ansatz& ansatz = symmetries.ansatz;
  std::vector<std::string> certain;
  std::vector<std::string> measured;
  for (const Generator& generator : symmetries.generators) {
    certain.emplace_back(generator.certain ? "True" : "False");
    measured.push_back(python_measured(generator, ansatz, names));
  }
  std::vector<std::string> invariants;
  invariants.reserve(symmetries.invariants.size());
  for (const std::string& invariant : symmetries.invariants)
    invariants.push_back(typeset_formula(invariant, ansatz.variables, names, Notation::sympy));
  std::vector<std::string> nearest;
  std::vector<std::string> departures;
  for (const Generator& field : symmetries.nearest) {
    nearest.push_back(python_field(field, ansatz, names));
    departures.push_back(brief_number(field.departure.value_or(0)));
  }
  const std::optional<double>& resolution = symmetries.evidence.resolution;
  return fmt::format("certain = [{}]\n", fmt::join(certain, ", ")) +
         "\n# (direction, function): (value, standard error)\n" + python_list("measured", measured) +
         python_list("invariants", invariants) + python_collapse(symmetries, names) + python_list("nearest", nearest) +
         fmt::format("departures = [{}]\nresolution = {}\n", fmt::join(departures, ", "),
                     resolution ? brief_number(*resolution) : "None");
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
    if (!relation.competing)
      relations.push_back(typeset_relation(relation, evidence.space, names, Notation::sympy, evidence.constants));
  }
  std::vector<std::string> warnings(notes.warnings.size());
  std::ranges::transform(notes.warnings, warnings.begin(), python_string);

  text += "\n# Each generator maps a direction to its component.\n" + python_list("generators", generators);
  text += fmt::format("errors = [{}]\n", fmt::join(errors, ", ")) + python_findings(symmetries, names);
  text += "\n# Each relation equals zero.\n" + python_list("relations", relations);
  return text + python_list("warnings", warnings) + python_algebra(symmetries);
}

}  // namespace jetflow
