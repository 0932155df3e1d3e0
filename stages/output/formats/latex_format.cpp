#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cctype>
#include <utility>

#include "core/formulas/result_formulas.hpp"
#include "core/formulas/tokens.hpp"
#include "output/formats/algebra_format.hpp"
#include "output/formats/collapse_format.hpp"
#include "output/formats/formats.hpp"
#include "output/formats/formula_text.hpp"
#include "output/formats/wording.hpp"
#include "support/text.hpp"

namespace jetflow {
namespace {

using LatexCommand = std::pair<std::string_view, std::string_view>;

constexpr auto greek_letters = std::to_array<LatexCommand>(
    {{"α", "alpha"}, {"β", "beta"},  {"γ", "gamma"}, {"δ", "delta"},  {"ε", "epsilon"}, {"ζ", "zeta"},   {"η", "eta"},
     {"θ", "theta"}, {"ι", "iota"},  {"κ", "kappa"}, {"λ", "lambda"}, {"μ", "mu"},      {"ν", "nu"},     {"ξ", "xi"},
     {"π", "pi"},    {"ρ", "rho"},   {"σ", "sigma"}, {"τ", "tau"},    {"υ", "upsilon"}, {"φ", "phi"},    {"χ", "chi"},
     {"ψ", "psi"},   {"ω", "omega"}, {"Γ", "Gamma"}, {"Δ", "Delta"},  {"Θ", "Theta"},   {"Λ", "Lambda"}, {"Ξ", "Xi"},
     {"Π", "Pi"},    {"Σ", "Sigma"}, {"Φ", "Phi"},   {"Ψ", "Psi"},    {"Ω", "Omega"}});

/// What TeX would take for markup or cannot set, and what stands for it in text.
constexpr auto text_escapes = std::to_array<LatexCommand>({{"\\", R"(\textbackslash{})"},
                                                           {"^", R"(\textasciicircum{})"},
                                                           {"~", R"(\textasciitilde{})"},
                                                           {"<", R"(\textless{})"},
                                                           {">", R"(\textgreater{})"},
                                                           {"|", R"(\textbar{})"},
                                                           {"{", R"(\{)"},
                                                           {"}", R"(\})"},
                                                           {"$", R"(\$)"},
                                                           {"&", R"(\&)"},
                                                           {"#", R"(\#)"},
                                                           {"%", R"(\%)"},
                                                           {"_", R"(\_)"},
                                                           {"-", "{-}"},
                                                           {"\n", " "},
                                                           {"∂", R"($\partial$)"},
                                                           {"−", "$-$"},
                                                           {"·", R"($\cdot$)"}});

std::string latex_character(std::string_view character) {
  for (const auto& [special, escape] : text_escapes) {
    if (special == character) return std::string(escape);
  }
  for (const auto& [letter, command] : greek_letters) {
    if (letter == character) return fmt::format(R"($\{}$)", command);
  }
  return std::string(character);
}

std::string latex_text(std::string_view raw) {
  const std::string visible = terminal_text(raw);
  std::string text;
  for (std::string_view rest = visible; !rest.empty(); rest.remove_prefix(character_length(rest))) {
    text += latex_character(rest.substr(0, character_length(rest)));
  }
  return text;
}

std::string latex_name(const std::string& name) {
  if (name.size() == 1 && std::isalpha(static_cast<unsigned char>(name[0])) != 0) return name;
  for (const auto& [letter, command] : greek_letters) {
    if (name == letter || name == command) return fmt::format(R"({{\{}}})", command);
  }
  return fmt::format(R"(\text{{{}}})", latex_text(name));
}

std::vector<std::string> latex_names(const JetSpace& space) {
  std::vector<std::string> names;
  names.reserve(space.dimension());
  for (const std::string& name : space.independent) names.push_back(latex_name(name));
  for (const auto& [dependent, by] : space.derivatives()) {
    std::string subscript;
    for (const int variable : by) subscript += names[variable];
    names.push_back(latex_name(space.dependent[dependent]) + (by.empty() ? "" : "_{" + subscript + "}"));
  }
  return names;
}

std::string aligned(const std::vector<std::string>& lines) {
  if (lines.empty()) return {};
  return fmt::format("\\begin{{align*}}\n  {}\n\\end{{align*}}\n", fmt::join(lines, " \\\\\n  "));
}

std::string latex_relations(const Evidence& evidence, const std::vector<std::string>& names) {
  std::vector<std::string> lines;
  for (const Relation& relation : evidence.relations) {
    if (relation.competing) continue;
    lines.push_back(typeset_relation(relation, evidence.space, names, Notation::latex, evidence.constants) + " &= 0");
  }
  return aligned(lines);
}

std::string latex_field(const Generator& generator, const Ansatz& ansatz, const std::vector<std::string>& names,
                        Digits digits) {
  std::vector<std::string> directions;
  directions.reserve(ansatz.variables.size());
  for (const std::string& name : ansatz.variables)
    directions.push_back(fmt::format(R"(\partial_{{{}}})", latex_name(name)));
  return typeset_field(generator, ansatz, names, directions, Notation::latex, digits);
}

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
  for (const std::string& remark : symmetries.remarks) text += fmt::format("\n{}\n", latex_text(remark));
  for (const std::string& warning : notes.warnings) text += fmt::format("\nWarning: {}.\n", latex_text(warning));
  return text;
}

}  // namespace jetflow
