#include "uses/conservation/search_stage.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "core/formulas/parse.hpp"
#include "core/formulas/typeset.hpp"
#include "core/jets/time.hpp"
#include "support/text.hpp"

namespace jetflow::conservation {
namespace {

std::string ansatz_words(const JetAlgebra& algebra, const Symbols& symbols, const ProductAnsatz& ansatz) {
  constexpr std::size_t most_listed = 8;
  const std::vector<std::string> names = symbols.names(algebra.space());
  std::string text = fmt::format("products of up to {} of the variables", counted(ansatz.degree, "factor"));
  if (ansatz.order > 0) text += fmt::format(", of their derivatives up to order {}", ansatz.order);
  if (ansatz.functions.size() > most_listed)
    return text + fmt::format(", and of {} functions", ansatz.functions.size());
  std::vector<std::string> functions;
  functions.reserve(ansatz.functions.size());
  for (const Powers& function : ansatz.functions)
    functions.push_back(typeset(algebra.written(single(function)), names, Notation::display));
  return functions.empty() ? text : fmt::format("{}, and of {}", text, fmt::join(functions, ", "));
}

}  // namespace

Request SearchStage::request_for(const JetAlgebra& algebra, const Symbols& symbols, const std::string& time) const {
  const JetSpace& space = algebra.space();
  Request request{.degree = *degree, .order = *order, .most_products = *products, .significance = default_significance};
  const std::string known = time_variable(space, time);
  for (int axis = 0; axis < space.independent_count(); ++axis) {
    if (known.empty() || space.independent[axis] == known) request.times.push_back(axis);
  }
  if (request.times.empty())
    throw UserError(fmt::format(R"(--time is "{}", but must be one of {})", time, fmt::join(space.independent, ", ")));
  const std::vector<std::string> names = symbols.names(space.with_order(std::min(space.order, limits::order)));
  for (const std::string& function : *functions) request.functions.push_back(parse_expression(function, names));
  return request;
}

void SearchStage::guarded(const std::function<void()>& search) {
  try {
    search();
  } catch (const exact::OverBudget&) {
    throw UserError("the search for conservation laws is too much work; lower --ansatz-degree or --ansatz-order");
  } catch (const symbolic::NoNormalForm&) {
    throw UserError("a formula is defined nowhere, or is too long to multiply out");
  }
}

ConservationLaws SearchStage::answer_for(const JetAlgebra& algebra, const Symbols& symbols, const Evidence& evidence,
                                         const Findings& findings, Context& context) {
  ConservationLaws answer{.evidence = evidence, .ansatz = ansatz_words(algebra, symbols, findings.ansatz)};
  answer.evidence.time = evidence.space.independent[findings.time];
  context.record({"products", static_cast<double>(findings.ansatz.products.size())});
  if (findings.ansatz.is_cut) context.warn("with so many variables the ansatz was cut short; --products widens it");
  if (findings.unwritten > 0) {
    answer.evidence.doubts.push_back(
        fmt::format("{} found that could not be written out{}",
                    counted(findings.unwritten, "further law") + (findings.unwritten == 1 ? " was" : " were"),
                    symbols.all().empty() ? "; name the functions that a flux needs in --ansatz-functions"
                                          : "; values for the constants would help, as in --constants m=2"));
  }
  return answer;
}

ConservationLaw SearchStage::written_law(JetAlgebra& algebra, const Symbols& symbols, const FoundLaw& law, int time,
                                         ConservationLaws& answer) {
  const auto written = [&](const MeasuredSum& sum) {
    for (const MeasuredTerm& term : sum) answer.order = std::max(answer.order, algebra.order_of(term.powers));
    const std::vector<std::string> names = symbols.source_names(algebra.space().with_order(answer.order));
    ConservationLaw::Sum terms;
    for (const auto& [powers, value, error] : sum)
      terms.push_back({typeset(algebra.written(single(powers)), names, Notation::source), value, error});
    return terms;
  };
  ConservationLaw result{.loss = written(law.loss), .is_dependent = law.is_dependent};
  for (const MeasuredSum& component : law.components) result.fluxes.push_back(written(component));
  std::swap(result.density, result.fluxes[time]);
  return result;
}

Verdict verdict_of(const ConservationLaws& answer) {
  if (!answer.evidence.doubts.empty()) return Verdict::ambiguous;
  return answer.laws.empty() ? Verdict::none : Verdict::clear;
}

}  // namespace jetflow::conservation
