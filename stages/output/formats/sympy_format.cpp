#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "core/formulas/result_formulas.hpp"
#include "output/formats/algebra_format.hpp"
#include "output/formats/collapse_format.hpp"
#include "output/formats/formats.hpp"
#include "output/formats/formula_text.hpp"
#include "output/formats/higher_format.hpp"
#include "output/formats/python_source.hpp"
#include "output/formats/wording.hpp"

namespace jetflow {
namespace {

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
      (evidence.relations.empty() ? evidence.space.with_order(0) : space_with_characteristics(symmetries)).names();
  const std::set<std::string> taken{"sp",        "question",        "verdict",    "generators", "errors",
                                    "relations", "warnings",        "certain",    "measured",   "invariants",
                                    "nearest",   "departures",      "resolution", "collapse",   "dimension",
                                    "families",  "characteristics", "kinds"};
  const std::vector<std::string> names = python_names(columns, taken);
  std::string text = python_symbols(columns, names);
  text += fmt::format("\nquestion = {}\nverdict = {}\n", python_string(question_name(evidence.question)),
                      python_string(verdict_name(symmetries.verdict)));

  std::vector<std::string> generators;
  std::vector<std::string> errors;
  for (const Generator& generator : symmetries.generators) {
    generators.push_back(python_field(generator, symmetries.ansatz, names));
    errors.push_back(brief_number(generator.error));
  }

  text += "\n# Each generator maps a direction to its component.\n" + python_list("generators", generators);
  text += fmt::format("errors = [{}]\n", fmt::join(errors, ", ")) + python_findings(symmetries, names);
  text += "\n# Each relation equals zero.\n" + python_list("relations", python_relations(evidence, names));
  return text + python_texts("warnings", notes.warnings) + python_algebra(symmetries) +
         python_higher(symmetries, names);
}

}  // namespace jetflow
