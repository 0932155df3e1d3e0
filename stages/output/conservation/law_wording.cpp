#include "output/conservation/law_wording.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "core/formulas/measured_number.hpp"
#include "core/formulas/parse.hpp"
#include "core/formulas/tidy_number.hpp"
#include "output/formats/formula_text.hpp"
#include "output/formats/wording.hpp"
#include "support/text.hpp"
#include "symmetry/whole/field_text.hpp"

namespace jetflow::conservation {
namespace {

std::string coefficient_text(const Relation::Summand& term) {
  const double wide = tolerated_errors * term.error;
  if (simple_fraction(term.coefficient, wide)) return tidy_number(term.coefficient, wide);
  // Rounding by more than a part of the error would add to the drift of the formula.
  return term.error == 0 ? exact::exact_text(term.coefficient)
                         : tidy_number(term.coefficient, term.error / tolerated_errors);
}

}  // namespace

bool is_of_ode(const ConservationLaws& answer) { return answer.evidence.space.independent_count() == 1; }

JetSpace space_of(const ConservationLaws& answer) {
  return answer.evidence.space.with_order(std::max(answer.order, answer.evidence.space.order));
}

std::vector<std::string> variables_of(const ConservationLaws& answer) {
  std::vector<std::string> names = space_of(answer).names();
  names.insert(names.end(), answer.evidence.constants.begin(), answer.evidence.constants.end());
  return names;
}

std::string_view question_of(const ConservationLaws& answer) {
  return answer.evidence.question == Question::known_equation
             ? "Which quantities does this equation conserve?"
             : "Which quantities does the equation behind these solutions conserve?";
}

std::string verdict_sentence_of(const ConservationLaws& answer) {
  const auto count = std::ranges::count(answer.laws, false, &ConservationLaw::is_dependent);
  const std::string laws = counted(count, is_of_ode(answer) ? "first integral" : "conservation law");
  if (answer.verdict == Verdict::clear) return laws + '.';
  if (answer.verdict == Verdict::none) return "No quantity of the ansatz is conserved.";
  const auto certain = std::ranges::count_if(
      answer.laws, [](const ConservationLaw& law) { return law.is_certain && !law.is_dependent; });
  if (certain > 0)
    return fmt::format("{} certain, and there may be more.", counted(certain, "law") + (certain == 1 ? " is" : " are"));
  if (answer.evidence.question == Question::known_equation && count == 0) return "No law could be written out.";
  if (count == 0) return "The data cannot decide.";
  return fmt::format("The data cannot decide; {} only a candidate.", count == 1 ? "this law is" : "each law is");
}

std::string next_step_of(const ConservationLaws& answer) {
  if (answer.verdict != Verdict::none) return {};
  return fmt::format("A higher --ansatz-degree{}, or --ansatz-functions, would search more quantities.",
                     is_of_ode(answer) ? "" : " or --ansatz-order");
}

std::vector<std::string> warnings_of(const ConservationLaws& answer, const Notes& notes) {
  std::vector<std::string> all = answer.evidence.doubts;
  all.insert(all.end(), notes.warnings.begin(), notes.warnings.end());
  return all;
}

std::string drift_phrase(const ConservationLaw& law) {
  if (!law.drift) return {};
  return fmt::format("drift {}, noise {}", brief_number(law.drift->size), brief_number(law.drift->noise));
}

std::string rate_sentence(const ConservationLaw& law, const ConservationLaws& answer) {
  if (!law.drift) return {};
  return fmt::format("On average it {} by {} per unit of {}.", law.drift->rate < 0 ? "grows" : "falls",
                     measured_number(std::abs(law.drift->rate), law.drift->rate_error), answer.evidence.time);
}

std::vector<ConservationLaw> numbered_laws(const ConservationLaws& answer) {
  std::vector<ConservationLaw> laws = answer.laws;
  std::ranges::stable_sort(laws, {}, &ConservationLaw::is_dependent);
  return laws;
}

Relation tidied(const ConservationLaw::Sum& sum) {
  Relation relation;
  for (const Relation::Summand& term : sum)
    relation.terms.push_back({term.function, parse_expression(coefficient_text(term), {}).constant().value_or(0)});
  return relation;
}

SumTypesetter::SumTypesetter(const ConservationLaws& answer, std::vector<std::string> names, Notation notation)
    : variables_(variables_of(answer)), names_(std::move(names)), notation_(notation) {}

std::string SumTypesetter::operator()(const ConservationLaw::Sum& sum) const {
  std::vector<Multiple> multiples;
  for (const Relation::Summand& term : sum) {
    Multiple multiple{coefficient_text(term)};
    if (term.function != "1")
      multiple.factor = typeset_formula(term.function, variables_, names_, notation_,
                                        notation_ == Notation::sympy ? Numbers::fractions : Numbers::decimals);
    // `2/r` reads better than `2 1/r`.
    if (notation_ == Notation::display && multiple.factor.starts_with("1/")) {
      const bool is_negative = multiple.coefficient.starts_with('-');
      const std::string size = typeset_sum({{multiple.coefficient.substr(is_negative ? 1 : 0), ""}}, notation_);
      multiple = {is_negative ? "-1" : "1",
                  (size.find('/') == std::string::npos ? size : '(' + size + ')') + multiple.factor.substr(1)};
    }
    multiples.push_back(std::move(multiple));
  }
  return typeset_sum(multiples, notation_);
}

}  // namespace jetflow::conservation
