#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cctype>
#include <utility>

#include "core/formulas/result_formulas.hpp"
#include "core/formulas/tokens.hpp"
#include "output/formats/formats.hpp"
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
    lines.push_back(typeset_relation(relation, evidence.space, names, Notation::latex) + " &= 0");
  }
  return aligned(lines);
}

std::string latex_generators(const Symmetries& symmetries, const std::vector<std::string>& names) {
  std::vector<std::string> lines;
  for (const Generator& generator : symmetries.generators) {
    std::vector<Multiple> multiples;
    for (const TidyTerm& term : generator.tidy_terms) {
      Multiple& multiple = multiples.emplace_back(typeset_term(term, symmetries.ansatz, names, Notation::latex));
      multiple.factor +=
          fmt::format(R"({}\partial_{{{}}})", multiple.factor.empty() ? "" : R"(\,)", latex_name(term.direction));
    }
    lines.push_back(fmt::format(R"(X_{{{}}} &= {} && \text{{error }} {} && \text{{{}}})", lines.size() + 1,
                                typeset_sum(multiples, Notation::latex),
                                typeset_sum({{brief_number(generator.error), ""}}, Notation::latex),
                                latex_text(generator_phrase(generator))));
  }
  return aligned(lines);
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
  text += latex_generators(symmetries, names) + latex_brackets(symmetries.brackets);
  for (const std::string& remark : symmetries.remarks) text += fmt::format("\n{}\n", latex_text(remark));
  for (const std::string& warning : notes.warnings) text += fmt::format("\nWarning: {}.\n", latex_text(warning));
  return text;
}

}  // namespace jetflow
