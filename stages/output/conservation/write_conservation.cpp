#include <fmt/format.h>

#include <algorithm>
#include <functional>

#include "output/conservation/law_wording.hpp"
#include "output/formats/json_parts.hpp"
#include "output/formats/latex_markup.hpp"
#include "output/formats/python_source.hpp"
#include "output/formats/result_writer.hpp"
#include "output/formats/text_layout.hpp"
#include "output/formats/wording.hpp"
#include "support/text.hpp"

namespace jetflow::conservation {
namespace {

/// Calls `use` with each axis of space and its flux.
void for_each_flux(const ConservationLaw& law, const ConservationLaws& answer,
                   const std::function<void(std::size_t axis, const ConservationLaw::Sum& flux)>& use) {
  for (std::size_t axis = 0; axis < law.fluxes.size(); ++axis) {
    if (answer.evidence.space.independent[axis] != answer.evidence.time) use(axis, law.fluxes[axis]);
  }
}

/// The density beside `head`, and under it the fluxes and the loss.
std::string law_lines(const std::string& head, const ConservationLaw& law, const ConservationLaws& answer) {
  const SumTypesetter typeset(answer, variables_of(answer), Notation::display);
  const std::string indent(characters_in(head), ' ');
  std::vector<std::string> notes{drift_phrase(law), law.is_dependent ? "a function of the others" : "",
                                 answer.verdict == Verdict::ambiguous && law.is_certain ? "certain" : ""};
  std::erase(notes, "");
  std::string text =
      head + typeset(law.density) + (notes.empty() ? "" : fmt::format("   ({})", fmt::join(notes, "; ")));
  for_each_flux(law, answer, [&](std::size_t axis, const ConservationLaw::Sum& flux) {
    text += fmt::format("\n{}flux along {}: {}", indent, answer.evidence.space.independent[axis], typeset(flux));
  });
  if (!law.loss.empty()) text += fmt::format("\n{}lost at the rate {}", indent, typeset(law.loss));
  return text + '\n';
}

std::string laws_as_text(const ConservationLaws& answer, const Notes& notes) {
  const Evidence& evidence = answer.evidence;
  const bool is_fitted = evidence.question == Question::fitted_equation;
  std::string text = labelled_prose("Question", question_of(answer)) + relation_lines(evidence.relations, is_fitted);
  text += labelled_prose("Verdict", fmt::format("{}. {}", verdict_name(answer.verdict), verdict_sentence_of(answer)));
  text += '\n';
  for (int number = 0; const ConservationLaw& law : numbered_laws(answer))
    text +=
        law_lines(fmt::format("  C{:<{}} = ", ++number, fmt::formatted_size("{}", answer.laws.size())), law, answer);
  if (!answer.laws.empty()) text += '\n';
  for (const ConservationLaw& law : answer.nearest) {
    text += law_lines(fmt::format("{:<{}}", "Nearest", label_width), law, answer);
    text += labelled_prose("", rate_sentence(law, answer));
  }
  text += labelled_prose("Ansatz", answer.ansatz);
  std::vector<std::string> facts;
  if (is_fitted) facts.push_back(counted(evidence.samples, "point"));
  if (!is_of_ode(answer)) facts.push_back("time " + evidence.time);
  if (answer.tolerance) facts.push_back("tolerance " + brief_number(*answer.tolerance));
  for (const Fact& fact : notes.facts) facts.push_back(fmt::format("{}: {}", fact.name, fact_text(fact)));
  text += labelled_items("Analysis", facts, ", ");
  for (const std::string& warning : warnings_of(answer, notes)) text += labelled_prose("Warning", warning);
  return terminal_text(text + labelled_prose("Next", next_step_of(answer)));
}

Json law_json(const ConservationLaw& law, const ConservationLaws& answer) {
  const auto formula = [&](const ConservationLaw::Sum& sum) {
    return sympifiable_sum(tidied(sum), space_of(answer), answer.evidence.constants);
  };
  const auto terms = [&](const ConservationLaw::Sum& sum) {
    return json_list(sum, [&](const Relation::Summand& term) {
      return Json{{"function", sympifiable(term.function, variables_of(answer), Numbers::fractions)},
                  {"coefficient", term.coefficient},
                  {"error", term.error}};
    });
  };
  Json object{{"text", SumTypesetter(answer, variables_of(answer), Notation::display)(law.density)},
              {"density", formula(law.density)},
              {"fluxes", Json::object()},
              {"terms", terms(law.density)},
              {"flux_terms", Json::object()}};
  for_each_flux(law, answer, [&](std::size_t axis, const ConservationLaw::Sum& flux) {
    object["fluxes"][answer.evidence.space.independent[axis]] = formula(flux);
    object["flux_terms"][answer.evidence.space.independent[axis]] = terms(flux);
  });
  if (!law.loss.empty()) object["loss"] = formula(law.loss);
  if (law.drift) {
    object.update({{"drift", law.drift->size},
                   {"noise", law.drift->noise},
                   {"rate", law.drift->rate},
                   {"rate_error", law.drift->rate_error}});
  }
  return object;
}

std::string laws_as_json(const ConservationLaws& answer, const Notes& notes) {
  const Evidence& evidence = answer.evidence;
  Json result{{"format", result_format},
              {"question", question_name(evidence.question)},
              {"independent", evidence.space.independent},
              {"dependent", evidence.space.dependent},
              {"time", evidence.time},
              {"constants", evidence.constants},
              {"order", evidence.space.order},
              {"points", evidence.samples},
              {"verdict", verdict_name(answer.verdict)},
              {"laws", Json::array()},
              {"dependent_laws", Json::array()},
              {"nearest", json_list(answer.nearest, [&](const ConservationLaw& law) { return law_json(law, answer); })},
              {"relations", json_list(evidence.relations, relation_json)},
              {"ansatz", answer.ansatz},
              {"facts", facts_json(notes.facts)},
              {"warnings", warnings_of(answer, notes)}};
  for (const ConservationLaw& law : answer.laws) {
    Json object = law_json(law, answer);
    object["certain"] = law.is_certain;
    result[law.is_dependent ? "dependent_laws" : "laws"].push_back(std::move(object));
  }
  if (evidence.resolution) result["resolution"] = *evidence.resolution;
  if (answer.tolerance) result["tolerance"] = *answer.tolerance;
  return json_text(result);
}

std::string laws_as_latex(const ConservationLaws& answer, const Notes& notes) {
  std::vector<std::string> names = latex_names(space_of(answer));
  std::string text = fmt::format("% Needs \\usepackage{{amsmath}}.\n{}\n", question_of(answer));
  text += latex_relations(answer.evidence, latex_names(answer.evidence.space));
  text += fmt::format("Verdict: {}. {}\n", verdict_name(answer.verdict), verdict_sentence_of(answer));
  for (const std::string& constant : answer.evidence.constants) names.push_back(latex_name(constant));
  const SumTypesetter typeset(answer, names, Notation::latex);
  const auto add_lines = [&](const ConservationLaw& law, const std::string& index, std::vector<std::string>& lines) {
    lines.push_back(
        fmt::format(R"(C_{{{}}} &= {} && \text{{{}}})", index, typeset(law.density), latex_text(drift_phrase(law))));
    for_each_flux(law, answer, [&](std::size_t axis, const ConservationLaw::Sum& flux) {
      lines.push_back(fmt::format("J_{{{}}}^{{{}}} &= {}", index, names[axis], typeset(flux)));
    });
    if (!law.loss.empty()) lines.push_back(R"(\text{loss} &= )" + typeset(law.loss));
  };
  std::vector<std::string> lines;
  for (int number = 0; const ConservationLaw& law : numbered_laws(answer))
    add_lines(law, std::to_string(++number), lines);
  text += aligned(lines);
  for (const ConservationLaw& law : answer.nearest) {
    lines.clear();
    add_lines(law, "", lines);
    text += fmt::format("Nearly conserved:\n{}{}\n", aligned(lines), latex_text(rate_sentence(law, answer)));
  }
  for (const std::string& warning : warnings_of(answer, notes))
    text += fmt::format("\nWarning: {}.\n", latex_text(warning));
  return text;
}

std::string laws_as_sympy(const ConservationLaws& answer, const Notes& notes) {
  const std::vector<std::string> variables = variables_of(answer);
  const std::vector<std::string> names =
      python_names(variables, {"sp", "verdict", "laws", "dependent_laws", "nearest", "relations", "warnings"});
  const SumTypesetter typeset(answer, names, Notation::sympy);
  const auto entry_of = [&](const ConservationLaw& law) {
    std::vector<std::string> fluxes;
    for_each_flux(law, answer, [&](std::size_t axis, const ConservationLaw::Sum& flux) {
      fluxes.push_back(fmt::format("{}: sp.S({})", names[axis], typeset(flux)));
    });
    return fmt::format(R"({{"density": {}, "fluxes": {{{}}}{}{}}})", typeset(law.density), fmt::join(fluxes, ", "),
                       law.loss.empty() ? "" : fmt::format(R"(, "loss": sp.S({}))", typeset(law.loss)),
                       law.drift ? fmt::format(R"(, "drift": {}, "rate": {})", law.drift->size, law.drift->rate) : "");
  };
  std::vector<std::string> laws;
  std::vector<std::string> dependent;
  std::vector<std::string> nearest(answer.nearest.size());
  for (const ConservationLaw& law : answer.laws) (law.is_dependent ? dependent : laws).push_back(entry_of(law));
  std::ranges::transform(answer.nearest, nearest.begin(), entry_of);
  const std::vector<std::string> columns(names.begin(), names.begin() + answer.evidence.space.dimension());
  return python_symbols(variables, names) +
         fmt::format("\nverdict = {}\n", python_string(verdict_name(answer.verdict))) +
         "\n# The total time derivative of a density and the divergence of its fluxes sum to zero, or to minus a "
         "loss.\n" +
         python_list("laws", laws) + python_list("dependent_laws", dependent) + python_list("nearest", nearest) +
         "\n# Each relation equals zero.\n" + python_list("relations", python_relations(answer.evidence, columns)) +
         python_texts("warnings", warnings_of(answer, notes));
}

class WriteConservation final : public ResultWriter {
  Input<ConservationLaws> laws{this, "laws"};

  void run(Context& context) const override {
    write(context, context.get(laws), laws_as_text, laws_as_json, laws_as_latex, laws_as_sympy);
  }
};

JETFLOW_STAGE(WriteConservation, "write_conservation", "Writes conservation laws as text, JSON, LaTeX or SymPy.");

}  // namespace
}  // namespace jetflow::conservation
