#include <fmt/format.h>

#include <algorithm>
#include <cctype>

#include "output/formats/algebra_format.hpp"
#include "output/formats/collapse_format.hpp"
#include "output/formats/formats.hpp"
#include "output/formats/formula_text.hpp"
#include "output/formats/higher_format.hpp"
#include "output/formats/text_layout.hpp"
#include "output/formats/wording.hpp"
#include "support/text.hpp"

namespace jetflow {
namespace {

/// Longer generators do not push the others' notes to the right.
constexpr std::size_t widest_aligned_generator = 48;

/// How many singular values are shown on each side of the gap.
constexpr std::ptrdiff_t values_beside_gap = 4;

constexpr std::size_t most_listed_brackets = 48;

std::string generator_lines(const std::vector<Generator>& generators, Verdict verdict) {
  std::size_t width = 0;
  for (const Generator& generator : generators) {
    const std::size_t length = characters_in(generator.text);
    if (length <= widest_aligned_generator) width = std::max(width, length);
  }
  std::string text;
  for (std::size_t k = 0; k < generators.size(); ++k) {
    const Generator& generator = generators[k];
    const std::string line =
        fmt::format("  X{:<{}} = {}{:{}}   error {:<8}  {}", k + 1, fmt::formatted_size("{}", generators.size()),
                    generator.text, "", width - std::min(width, characters_in(generator.text)),
                    brief_number(generator.error), generator_phrase(generator, verdict));
    text += line.substr(0, line.find_last_not_of(' ') + 1) + '\n';
  }
  return text.empty() ? text : text + '\n';
}

/// Each generator once more, with its refitted coefficients and their standard errors.
std::string measured_lines(const Symmetries& symmetries) {
  std::string text;
  for (std::size_t k = 0; k < symmetries.generators.size(); ++k) {
    if (measured_terms(symmetries.generators[k]).empty()) continue;
    text += fmt::format("{:<{}}X{} = {}\n", text.empty() ? "Measured" : "", label_width, k + 1,
                        measured_text(symmetries.generators[k], symmetries.ansatz));
  }
  return text;
}

std::string nearest_lines(const std::vector<Generator>& nearest) {
  std::string text;
  for (const Generator& field : nearest) {
    text += fmt::format("{:<{}}{}   departure {}\n", text.empty() ? "Nearest" : "", label_width, field.text,
                        brief_number(field.departure.value_or(0)));
  }
  return text;
}

std::string collapse_lines(const Symmetries& symmetries) {
  if (!symmetries.collapse) return {};
  const Collapse& form = *symmetries.collapse;
  std::string text;
  for (const std::string& statement : collapse_statements(symmetries, symmetries.ansatz.variables, Notation::display)) {
    text += text.empty() ? fmt::format("{:<{}}{}   ({})\n", form_label(symmetries), label_width, statement, form.kind)
                         : fmt::format("{:{}}{}\n", "", label_width, statement);
  }
  return text + labelled_prose("Range", range_sentence(form)) + labelled_prose("Fit", fit_sentences(form));
}

std::string invariant_lines(const Symmetries& symmetries) {
  const std::vector<std::string>& variables = symmetries.ansatz.variables;
  std::vector<std::string> items;
  items.reserve(symmetries.invariants.size());
  for (const std::string& invariant : symmetries.invariants)
    items.push_back(typeset_formula(invariant, variables, variables, Notation::display));
  return labelled_items("Invariants", items, ", ");
}

std::string bracket_lines(const std::vector<Bracket>& brackets) {
  if (brackets.empty()) return {};
  std::vector<std::string> items;
  for (const Bracket& bracket : brackets) {
    if (bracket.text == "0") continue;
    items.push_back(
        fmt::format("[X{}, X{}] {}{}", bracket.left + 1, bracket.right + 1, bracket.closes ? "= " : "", bracket.text));
  }
  if (items.size() > most_listed_brackets) {
    items.resize(most_listed_brackets);
    items.emplace_back("… (--json has them all)");
  } else if (items.size() < brackets.size()) {
    items.emplace_back(items.empty() ? "all are 0" : "all others 0");
  }
  return labelled_items("Brackets", items, ", ") + labelled_prose("", closure_sentence(brackets));
}

/// The values near the gap, with a bar at it.
std::string spectrum_lines(std::string_view label, const std::vector<double>& values, std::ptrdiff_t count) {
  const std::ptrdiff_t gap = std::ssize(values) - count;
  std::vector<std::string> items;
  for (std::ptrdiff_t k = 0; k < std::ssize(values); ++k) {
    if (k == gap) items.emplace_back("|");
    const bool is_shown = k == 0 || (k >= gap - values_beside_gap && k < gap + values_beside_gap);
    if (is_shown) items.push_back(brief_number(values[k]));
    if (!is_shown && items.back() != "…") items.emplace_back("…");
  }
  return labelled_items(label, items, "  ");
}

std::string setting_lines(const Symmetries& symmetries, const Notes& notes) {
  const Evidence& evidence = symmetries.evidence;
  std::vector<std::string> items{counted(evidence.samples, "point"), fmt::format("order {}", evidence.space.order)};
  for (const Fact& fact : notes.facts) {
    if (fact.name == "order" || fact.name.empty()) continue;
    const bool ends_in_digit = std::isdigit(static_cast<unsigned char>(fact.name.back())) != 0;
    items.push_back(fmt::format("{}{} {}", fact.name, ends_in_digit ? ":" : "", fact_text(fact)));
  }
  return labelled_prose("Ansatz", ansatz_phrase(symmetries)) + labelled_items("Analysis", items, ", ");
}

}  // namespace

std::string result_as_text(const Symmetries& symmetries, const Notes& notes) {
  const Evidence& evidence = symmetries.evidence;
  std::string text = labelled_prose("Question", question_sentence(evidence.question));
  text += relation_lines(evidence.relations, evidence.question == Question::fitted_equation);
  text +=
      labelled_prose("Verdict", fmt::format("{}. {}", verdict_name(symmetries.verdict), verdict_sentence(symmetries)));
  text += '\n' + generator_lines(symmetries.generators, symmetries.verdict);
  for (const std::string& family : family_phrases(symmetries)) text += labelled_prose("Family", family);
  text +=
      labelled_prose("Algebra", algebra_sentence(symmetries)) + labelled_prose("Special", special_sentence(symmetries));
  text += higher_lines(symmetries);
  text += collapse_lines(symmetries) + measured_lines(symmetries) + invariant_lines(symmetries) +
          nearest_lines(symmetries.nearest);
  text += labelled_prose("Resolution", resolution_sentence(evidence));
  for (const std::string& remark : symmetries.remarks) text += labelled_prose("Note", remark);
  text += bracket_lines(symmetries.brackets);
  text += spectrum_lines("Spectrum", symmetries.singular_values, std::ssize(symmetries.generators));
  text += setting_lines(symmetries, notes);
  for (const std::string& warning : notes.warnings) text += labelled_prose("Warning", warning);
  text += labelled_prose("Next", next_step(symmetries));
  return terminal_text(text);
}

}  // namespace jetflow
