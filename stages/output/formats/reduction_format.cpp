#include "output/formats/reduction_format.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <span>
#include <utility>

#include "core/formulas/parse.hpp"
#include "output/formats/json_parts.hpp"
#include "output/formats/latex_markup.hpp"
#include "output/formats/python_source.hpp"
#include "output/formats/text_layout.hpp"
#include "output/formats/wording.hpp"
#include "support/text.hpp"

namespace jetflow {
namespace {

bool is_of_ode(const Reduction& reduction) { return reduction.symmetry.evidence.space.independent_count() == 1; }

/// The formulas of a reduction in one notation.
class ReductionTypesetter {
 public:
  /// The names of the old and of the new columns and of the constants, in that notation.
  ReductionTypesetter(const Reduction& reduction, std::vector<std::string> old_names,
                      const std::vector<std::string>& new_names, const std::vector<std::string>& constants,
                      Notation notation)
      : reduction_(&reduction),
        variables_(reduction_variables(reduction)),
        names_(std::move(old_names)),
        new_names_(new_names.begin(), new_names.begin() + std::ssize(reduction.variables)),
        notation_(notation) {
    names_.resize(reduction.symmetry.evidence.space.with_order(1).dimension());
    names_.insert(names_.end(), new_names_.begin(), new_names_.end());
    names_.insert(names_.end(), constants.begin(), constants.end());
  }

  std::string formula(const std::string& text) const {
    return typeset_formula(text, variables_, names_, notation_, Numbers::fractions);
  }

  /// Each new variable, `joint` and its formula.
  std::vector<std::string> definitions(std::string_view joint) const {
    std::vector<std::string> lines;
    lines.reserve(new_names_.size());
    for (std::size_t k = 0; k < new_names_.size(); ++k)
      lines.push_back(fmt::format("{}{}{}", new_names_[k], joint, formula(reduction_->variables[k])));
    return lines;
  }

  /// The same for each old dependent variable. People are also shown the arguments of the new ones.
  std::vector<std::string> solution(std::string_view joint) const {
    const JetSpace& space = reduction_->symmetry.evidence.space;
    const auto coordinates = std::span(new_names_).first(reduction_->reduced.space.independent.size());
    std::vector<std::string> names = names_;
    for (std::size_t k = coordinates.size(); k < new_names_.size() && notation_ != Notation::sympy; ++k)
      names[space.with_order(1).dimension() + k] += fmt::format("({})", fmt::join(coordinates, ", "));
    std::vector<std::string> lines;
    lines.reserve(reduction_->solution.size());
    for (const std::string& text : reduction_->solution) {
      lines.push_back(fmt::format("{}{}{}", names[space.independent.size() + lines.size()], joint,
                                  typeset_formula(text, variables_, names, notation_, Numbers::fractions)));
    }
    return lines;
  }

  /// Of an ODE: the coordinate that the quadrature gives.
  std::string canonical() const {
    const std::string& variable = reduction_->canonical_variable;
    return variable.empty() ? formula(reduction_->canonical) : integral(reduction_->canonical, formula(variable));
  }

  std::string quadrature() const { return integral(reduction_->canonical_slope, new_names_.front()); }

 private:
  std::string integral(const std::string& integrand, const std::string& variable) const {
    if (notation_ == Notation::sympy) return fmt::format("sp.Integral({}, {})", formula(integrand), variable);
    if (notation_ == Notation::latex) return fmt::format(R"(\int {}\,d{})", formula(integrand), variable);
    return fmt::format("∫ {} d{}", formula(integrand), variable);
  }

  const Reduction* reduction_;
  std::vector<std::string> variables_;
  std::vector<std::string> names_;
  std::vector<std::string> new_names_;
  Notation notation_;
};

}  // namespace

std::string_view reduction_question(const Reduction& reduction) {
  return is_of_ode(reduction) ? "What does this equation become in the invariants of this field?"
                              : "Which equation do the solutions obey that this field leaves unchanged?";
}

std::vector<std::string> reduction_remarks(const Reduction& reduction) {
  if (!reduction.has_solutions) {
    return {fmt::format("A reduced equation holds no unknown, so there is no such solution{}.",
                        reduction.reduced.constants.empty() ? "" : " for generic values of the constants")};
  }
  if (reduction.reduced.relations.empty()) return {"No equation is left: any function gives a solution."};
  const Expression coordinate = parse_expression(reduction.variables.front(), reduction_variables(reduction));
  const int variables = reduction.symmetry.evidence.space.with_order(0).dimension();
  const auto is_dependent = [&](int variable) { return variable > 0 && variable < variables; };
  if (!is_of_ode(reduction) || std::ranges::none_of(variables_in(coordinate), is_dependent)) return {};
  return {fmt::format("Solutions along which {} is constant are left out.", reduction.reduced.space.independent[0])};
}

std::vector<std::string> reduction_variables(const Reduction& reduction) {
  const Evidence& evidence = reduction.symmetry.evidence;
  std::vector<std::string> names = evidence.space.with_order(1).names();
  for (const std::string& name : reduction.reduced.space.with_order(0).names()) names.push_back(name);
  names.insert(names.end(), evidence.constants.begin(), evidence.constants.end());
  return names;
}

std::string reduction_as_text(const Reduction& reduction, const Notes& notes) {
  const Evidence& evidence = reduction.symmetry.evidence;
  const JetSpace& space = reduction.reduced.space;
  const Generator& generator = reduction.symmetry.generators.front();
  const ReductionTypesetter typeset(reduction, evidence.space.names(), space.names(), evidence.constants,
                                    Notation::display);
  std::string text = labelled_prose("Question", reduction_question(reduction));
  text += relation_lines(evidence.relations, evidence.question == Question::fitted_equation);
  text += labelled_items("Generator", {generator.text}, "");
  text += labelled_items("Variables", typeset.definitions(" = "), ", ") + '\n';
  for (const Relation& relation : reduction.reduced.relations) text += labelled_items("Reduced", {relation.text}, "");
  if (!reduction.reduced.relations.empty()) text += '\n';
  if (reduction.has_solutions) text += labelled_items("Solutions", typeset.solution(" = "), ", ");
  if (!reduction.canonical.empty())
    text += labelled_items("Solutions", {typeset.canonical() + " = " + typeset.quadrature()}, "");
  for (const std::string& remark : reduction_remarks(reduction)) text += labelled_prose("Note", remark);
  for (const std::string& warning : notes.warnings) text += labelled_prose("Warning", warning);
  return terminal_text(text);
}

std::string reduction_as_json(const Reduction& reduction, const Notes& notes) {
  const Evidence& evidence = reduction.symmetry.evidence;
  const Evidence& reduced = reduction.reduced;
  const Generator& generator = reduction.symmetry.generators.front();
  const auto formula = [&](const std::string& text) {
    return sympifiable(text, reduction_variables(reduction), Numbers::fractions);
  };
  const auto named = [&](const std::vector<std::string>& names, const std::vector<std::string>& formulas) {
    Json object = Json::object();
    for (std::size_t k = 0; k < formulas.size(); ++k) object[names[k]] = formula(formulas[k]);
    return object;
  };
  const auto left_side = [&](const Relation& one) { return sympifiable_sum(one, reduced.space, reduced.constants); };
  Json result{
      {"format", result_format},
      {"question", "reduction"},
      {"independent", evidence.space.independent},
      {"dependent", evidence.space.dependent},
      {"order", evidence.space.order},
      {"constants", evidence.constants},
      {"verdict", verdict_name(reduction.symmetry.verdict)},
      {"relations", json_list(evidence.relations, relation_json)},
      {"generator",
       {{"text", generator.text}, {"residual", generator.error}, {"terms", json_list(generator.terms, term_json)}}},
      {"variables", named(reduced.space.names(), reduction.variables)},
      {"reduced", json_list(reduced.relations, left_side)},
      {"reduced_independent", reduced.space.independent},
      {"reduced_dependent", reduced.space.dependent},
      {"reduced_order", reduced.space.order},
      {"solution", named(evidence.space.dependent, reduction.solution)},
      {"quadrature", nullptr},
      {"remarks", reduction_remarks(reduction)},
      {"facts", facts_json(notes.facts)},
      {"warnings", notes.warnings}};
  if (!reduction.canonical.empty()) {
    std::string integral = formula(reduction.canonical);
    if (!reduction.canonical_variable.empty())
      integral = fmt::format("Integral({}, {})", integral, formula(reduction.canonical_variable));
    result["quadrature"] = {{"integral", integral}, {"integrand", formula(reduction.canonical_slope)}};
  }
  return json_text(result);
}

std::string reduction_as_latex(const Reduction& reduction, const Notes& notes) {
  const Symmetries& symmetry = reduction.symmetry;
  const std::vector<std::string> old_names = latex_names(symmetry.evidence.space);
  const std::vector<std::string> new_names = latex_names(reduction.reduced.space);
  std::vector<std::string> constants = symmetry.evidence.constants;
  std::ranges::transform(constants, constants.begin(), latex_name);
  const ReductionTypesetter typeset(reduction, old_names, new_names, constants, Notation::latex);
  const auto part = [](std::string_view title, const std::string& lines) {
    return lines.empty() ? "" : fmt::format("{}:\n{}", title, lines);
  };
  std::vector<std::string> solution = typeset.solution(" &= ");
  if (!reduction.canonical.empty()) solution.push_back(typeset.canonical() + " &= " + typeset.quadrature());
  std::string text = fmt::format("% Needs \\usepackage{{amsmath}}.\n{}\n", reduction_question(reduction));
  text += latex_relations(symmetry.evidence, old_names);
  text += aligned({"X &= " + latex_field(symmetry.generators.front(), symmetry.ansatz, old_names, Digits::tidy)});
  text += part("The new variables", aligned(typeset.definitions(" &= ")));
  text += part("The reduction", latex_relations(reduction.reduced, new_names));
  if (reduction.has_solutions) text += part("The solutions", aligned(solution));
  for (const std::string& remark : reduction_remarks(reduction)) text += fmt::format("\n{}\n", latex_text(remark));
  for (const std::string& warning : notes.warnings) text += fmt::format("\nWarning: {}.\n", latex_text(warning));
  return text;
}

std::string reduction_as_sympy(const Reduction& reduction, const Notes& notes) {
  const Symmetries& symmetry = reduction.symmetry;
  std::vector<std::string> columns = symmetry.evidence.space.names();
  for (const std::string& name : reduction.reduced.space.names()) columns.push_back(name);
  const std::vector<std::string> names = python_names(columns, {"sp", "relations", "generator", "variables", "reduced",
                                                                "solution", "quadrature", "remarks", "warnings"});
  const auto middle = names.begin() + symmetry.evidence.space.dimension();
  const std::vector<std::string> old_names(names.begin(), middle);
  const std::vector<std::string> new_names(middle, names.end());
  std::vector<std::string> constants = symmetry.evidence.constants;
  for (std::string& name : constants) name = fmt::format("sp.Symbol({})", python_string(name));
  const ReductionTypesetter typeset(reduction, old_names, new_names, constants, Notation::sympy);

  std::string text = python_symbols(columns, names);
  text += "\n# Each relation equals zero, and so does each reduced equation.\n";
  text += python_list("relations", python_relations(symmetry.evidence, old_names));
  text += python_list("reduced", python_relations(reduction.reduced, new_names));
  text += fmt::format("\ngenerator = {}\nvariables = {{{}}}\nsolution = {{{}}}\n",
                      python_field(symmetry.generators.front(), symmetry.ansatz, old_names),
                      fmt::join(typeset.definitions(": "), ", "), fmt::join(typeset.solution(": "), ", "));
  text += reduction.canonical.empty()
              ? "quadrature = None\n"
              : fmt::format("quadrature = sp.Eq({}, {})\n", typeset.canonical(), typeset.quadrature());
  return text + python_texts("remarks", reduction_remarks(reduction)) + python_texts("warnings", notes.warnings);
}

}  // namespace jetflow
