#include "output/formats/latex_markup.hpp"

#include <fmt/format.h>

#include <array>
#include <cctype>
#include <utility>

#include "core/formulas/result_formulas.hpp"
#include "core/formulas/tokens.hpp"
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
                                                           {"·", R"($\cdot$)"},
                                                           {"–", "--"},
                                                           {"ä", R"(\"a)"}});

std::string latex_character(std::string_view character) {
  for (const auto& [special, escape] : text_escapes) {
    if (special == character) return std::string(escape);
  }
  for (const auto& [letter, command] : greek_letters) {
    if (letter == character) return fmt::format(R"($\{}$)", command);
  }
  return std::string(character);
}

}  // namespace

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

}  // namespace jetflow
