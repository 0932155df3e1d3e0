#include "output/formats/algebra_format.hpp"
#include "output/formats/collapse_format.hpp"
#include "output/formats/formats.hpp"
#include "output/formats/formula_text.hpp"
#include "output/formats/higher_format.hpp"
#include "output/formats/json_parts.hpp"
#include "output/formats/wording.hpp"
#include "support/json.hpp"

namespace jetflow {
namespace {

Json formulas_json(const std::vector<std::string>& formulas, const Ansatz& ansatz) {
  return json_list(formulas, [&](const std::string& formula) { return sympifiable(formula, ansatz.variables); });
}

Json generator_json(const Generator& generator, const Ansatz& ansatz) {
  const auto tidy_json = [](const TidyTerm& term) {
    return Json{{"direction", term.direction},
                {"function", term.function},
                {"coefficient", term.coefficient},
                {"value", term.value},
                {"error", term.error}};
  };
  Json object{{"text", generator.text},
              {"error", generator.error},
              {"kind", generator.kind},
              {"marks", generator.marks},
              {"certain", generator.certain},
              {"invariants", formulas_json(generator.invariants, ansatz)},
              {"tidy_terms", json_list(generator.tidy_terms, tidy_json)},
              {"terms", json_list(generator.terms, term_json)}};
  if (generator.departure) object["departure"] = *generator.departure;
  return object;
}

Json collapse_json(const Symmetries& symmetries) {
  const Collapse& form = *symmetries.collapse;
  const std::vector<std::string>& variables = symmetries.ansatz.variables;
  const auto formula_json = [&](const std::string& formula) {
    return formula.empty() ? Json() : Json(sympifiable(numeric_formula(symmetries, formula), variables));
  };
  const auto constant_json = [](const Collapse::Constant& constant) {
    return Json{{"name", constant.name}, {"value", constant.value}, {"error", constant.error}};
  };
  const auto interval_json = [](const Collapse::Interval& interval) {
    return Json{{"variable", interval.variable}, {"low", interval.low}, {"high", interval.high}};
  };
  return {{"kind", form.kind},
          {"text", collapse_statements(symmetries, variables, Notation::display).front()},
          {"ordinate", formula_json(form.ordinate)},
          {"abscissa", formula_json(form.abscissa)},
          {"law", formula_json(form.law)},
          {"constants", json_list(form.constants, constant_json)},
          {"range", json_list(form.range, interval_json)},
          {"rows", form.rows},
          {"outliers", form.outliers},
          {"chi_squared", form.chi_squared},
          {"degrees_of_freedom", form.degrees_of_freedom},
          {"scatter", scatter_name(form.scatter)},
          {"noise", form.noise},
          {"departure", form.departure}};
}

Json bracket_json(const Bracket& bracket) {
  return {{"left", bracket.left},         {"right", bracket.right},   {"text", bracket.text},
          {"residual", bracket.residual}, {"closes", bracket.closes}, {"coefficients", bracket.coefficients}};
}

}  // namespace

std::string result_as_json(const Symmetries& symmetries, const Notes& notes) {
  const Evidence& evidence = symmetries.evidence;
  const auto field_json = [&](const Generator& generator) { return generator_json(generator, symmetries.ansatz); };
  Json result{{"format", result_format},
              {"question", question_name(evidence.question)},
              {"independent", evidence.space.independent},
              {"dependent", evidence.space.dependent},
              {"order", evidence.space.order},
              {"points", evidence.samples},
              {"singular_values", symmetries.singular_values},
              {"error_floor", symmetries.error_floor},
              {"verdict", verdict_name(symmetries.verdict)},
              {"generators", json_list(symmetries.generators, field_json)},
              {"relations", json_list(evidence.relations, relation_json)},
              {"brackets", json_list(symmetries.brackets, bracket_json)},
              {"remarks", symmetries.remarks},
              {"facts", facts_json(notes.facts)},
              {"warnings", notes.warnings}};
  result["invariants"] = formulas_json(symmetries.invariants, symmetries.ansatz);
  if (symmetries.collapse) result["collapse"] = collapse_json(symmetries);
  result["nearest"] = json_list(symmetries.nearest, field_json);
  if (evidence.resolution) result["resolution"] = *evidence.resolution;
  if (!evidence.time.empty()) result["time"] = evidence.time;
  if (symmetries.collapse && !symmetries.collapse->range.empty())
    result["remarks"].push_back(range_sentence(*symmetries.collapse));
  if (const std::string step = next_step(symmetries); !step.empty()) result["remarks"].push_back(step);
  add_algebra(result, symmetries);
  add_higher(result, symmetries);
  return json_text(result);
}

}  // namespace jetflow
