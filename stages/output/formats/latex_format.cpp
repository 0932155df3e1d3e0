#include <fmt/format.h>

#include "output/formats/algebra_format.hpp"
#include "output/formats/collapse_format.hpp"
#include "output/formats/formats.hpp"
#include "output/formats/formula_text.hpp"
#include "output/formats/higher_format.hpp"
#include "output/formats/latex_markup.hpp"
#include "output/formats/wording.hpp"

namespace jetflow {
namespace {

std::string latex_brief(double value) { return typeset_sum({{brief_number(value), ""}}, Notation::latex); }

std::string latex_generators(const Symmetries& symmetries, const std::vector<std::string>& names) {
  std::vector<std::string> lines;
  std::vector<std::string> measured;
  for (const Generator& generator : symmetries.generators) {
    lines.push_back(fmt::format(R"(X_{{{}}} &= {} && \text{{error }} {} && \text{{{}}})", lines.size() + 1,
                                latex_field(generator, symmetries.ansatz, names, Digits::tidy),
                                latex_brief(generator.error),
                                latex_text(generator_phrase(generator, symmetries.verdict))));
    if (measured_terms(generator).empty()) continue;
    measured.push_back(fmt::format("X_{{{}}} &= {}", lines.size(),
                                   latex_field(generator, symmetries.ansatz, names, Digits::measured)));
  }
  return aligned(lines) + (measured.empty() ? "" : "As measured, with standard errors:\n" + aligned(measured));
}

std::string latex_collapse(const Symmetries& symmetries, std::vector<std::string> names) {
  if (!symmetries.collapse) return {};
  const Collapse& form = *symmetries.collapse;
  names.resize(symmetries.ansatz.variables.size());
  std::vector<std::string> lines = collapse_statements(symmetries, names, Notation::latex);
  for (std::string& line : lines) line.insert(0, "& ");
  lines.push_back(fmt::format(R"(& \chi^2 = {:.1f}, \quad f = {})", form.chi_squared, form.degrees_of_freedom));
  return fmt::format("{} ({}):\n{}{}\n", form_label(symmetries), latex_text(form.kind), aligned(lines),
                     latex_text(range_sentence(form)));
}

std::string latex_invariants(const Symmetries& symmetries, const std::vector<std::string>& names) {
  std::vector<std::string> lines;
  lines.reserve(symmetries.invariants.size());
  for (const std::string& invariant : symmetries.invariants) {
    lines.push_back(fmt::format("I_{{{}}} &= {}", lines.size() + 1,
                                typeset_formula(invariant, symmetries.ansatz.variables, names, Notation::latex)));
  }
  return lines.empty() ? "" : "The invariants:\n" + aligned(lines);
}

std::string latex_nearest(const Symmetries& symmetries, const std::vector<std::string>& names) {
  std::vector<std::string> lines;
  lines.reserve(symmetries.nearest.size());
  for (const Generator& field : symmetries.nearest) {
    lines.push_back(fmt::format(R"(& {} && \text{{departure }} {})",
                                latex_field(field, symmetries.ansatz, names, Digits::tidy),
                                latex_brief(field.departure.value_or(0))));
  }
  return lines.empty() ? "" : "The nearest fields:\n" + aligned(lines);
}

std::string latex_brackets(const std::vector<Bracket>& brackets) {
  std::vector<std::string> lines;
  for (const Bracket& bracket : brackets) {
    if (bracket.text == "0") continue;
    std::vector<Multiple> multiples;
    for (std::size_t k = 0; k < bracket.coefficients.size(); ++k) {
      if (bracket.coefficients[k] != "0")
        multiples.push_back({bracket.coefficients[k], fmt::format("X_{{{}}}", k + 1)});
    }
    // The braces keep a bracket at the start of a line from being read as an option.
    lines.push_back(fmt::format(
        "{{[X_{{{}}}, X_{{{}}}]}} &{}", bracket.left + 1, bracket.right + 1,
        bracket.closes ? "= " + typeset_sum(multiples, Notation::latex) : R"(\text{ is outside the span})"));
  }
  return lines.empty() ? "" : "The brackets that are not zero:\n" + aligned(lines);
}

}  // namespace

std::string result_as_latex(const Symmetries& symmetries, const Notes& notes) {
  const std::vector<std::string> names = latex_names(symmetries.evidence.space);
  std::string text =
      fmt::format("% Needs \\usepackage{{amsmath}}.\n{}\n", question_sentence(symmetries.evidence.question));
  text += latex_relations(symmetries.evidence, names);
  text += fmt::format("Verdict: {}. {}\n", verdict_name(symmetries.verdict), verdict_sentence(symmetries));
  text += latex_generators(symmetries, names) + latex_collapse(symmetries, names) + latex_invariants(symmetries, names);
  text += latex_nearest(symmetries, names) + latex_brackets(symmetries.brackets);
  if (symmetries.evidence.resolution) text += fmt::format("\n{}\n", resolution_sentence(symmetries.evidence));
  for (const std::string& sentence : algebra_sentences(symmetries)) text += fmt::format("\n{}\n", latex_text(sentence));
  text += latex_higher(symmetries);
  for (const std::string& remark : symmetries.remarks) text += fmt::format("\n{}\n", latex_text(remark));
  for (const std::string& warning : notes.warnings) text += fmt::format("\nWarning: {}.\n", latex_text(warning));
  return text;
}

}  // namespace jetflow
