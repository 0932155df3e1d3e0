#include <fmt/core.h>

#include <algorithm>

#include "core/formulas/monomial.hpp"
#include "core/formulas/parse.hpp"
#include "jetflow/collapse.hpp"
#include "jetflow/stage.hpp"
#include "jetflow/symmetries.hpp"
#include "uses/collapse/generators.hpp"

namespace jetflow {
namespace {

double largest_error(const std::vector<Generator>& generators) {
  return generators.empty() ? HUGE_VAL : std::ranges::max(generators, {}, &Generator::error).error;
}

/// Of the refitted coefficients. Unlike a generator's own error, it does not depend on the units.
double largest_relative_error(const std::vector<Generator>& generators) {
  double largest = 0;
  for (const Generator& generator : generators) {
    for (const TidyTerm& term : generator.tidy_terms) largest = std::max(largest, term.error / std::abs(term.value));
  }
  return largest;
}

/// Whether the ansatz is that of all affine fields, which holds the scalings and shifts and little more.
bool is_affine(const Ansatz& ansatz) {
  return ansatz.functions.size() == ansatz.variables.size() + 1 &&
         std::ranges::all_of(ansatz.functions, [&](const std::string& function) {
           const auto factors = as_monomial(parse_expression(function, ansatz.variables));
           return factors && factors->size() <= 1;
         });
}

bool holds_everywhere(const Symmetries& flows) {
  return flows.verdict == Verdict::clear && flows.collapse->range.empty();
}

/// Local fits see every affine field, but need many rows. Finite flows need few, but see only scalings and shifts.
bool are_flows_better(const Symmetries& local, const Symmetries& flows) {
  const Collapse& form = *flows.collapse;
  if (!is_affine(local.ansatz) || local.evidence.question != Question::solution) return false;
  // Without an estimate of its error, as when a plugin gave the normals, the local answer cannot be compared.
  if (!local.evidence.resolution) return false;
  if (form.is_thinned && flows.verdict == Verdict::clear) return false;
  if (local.verdict == Verdict::clear) {
    // The local answer has tried more fields. It yields to one that is twice as sharp, but gives up a generator or its
    // verdict only to one that is sharper by an order of magnitude: its own are then near misses of a coarse fit.
    if (flows.verdict == Verdict::none || !form.range.empty()) return false;
    const bool is_as_strong = flows.verdict == Verdict::clear && flows.generators.size() >= local.generators.size();
    return (is_as_strong ? 2 : 10) * largest_relative_error(flows.generators) <
           largest_relative_error(local.generators);
  }
  // A break that the local fits have found stands, unless the tolerance covers it.
  if (local.verdict == Verdict::none) return holds_everywhere(flows) && flows.generators.front().departure.has_value();
  if (std::ranges::any_of(local.generators, &Generator::certain)) {
    return holds_everywhere(flows) &&
           std::ranges::count_if(local.generators, &Generator::certain) < std::ssize(flows.generators);
  }
  // A form that fails is still the better lead, if it misses by less than the local candidates are in doubt.
  return flows.verdict != Verdict::none ||
         form.departure < std::min(largest_error(local.generators), 1.0) * form.spread;
}

/// Finite flows cannot rule out a rotation or a boost, so where they do not hold everywhere, the question stays open.
Symmetries left_open(Symmetries flows) {
  if (flows.verdict == Verdict::ambiguous || holds_everywhere(flows)) return flows;
  if (flows.verdict == Verdict::none) {
    flows.generators = flows.nearest;
    for (Generator& generator : flows.generators)
      generator.marks.push_back(fmt::format("holds only to {:.2g}", flows.collapse->departure));
  }
  flows.verdict = Verdict::ambiguous;
  flows.evidence.doubts.emplace_back(
      "no scaling or shift holds over all rows, and testing other fields would take more or denser rows");
  return flows;
}

Generator multiple_of(const Generator& translation, const Ansatz& ansatz, std::size_t function) {
  const std::string& factor = ansatz.functions[function];
  Generator multiple = translation;
  multiple.kind.clear();
  multiple.marks.push_back(fmt::format("multiple {}·X1", ansatz.variables[function - 1]));
  for (std::size_t first = 0; first < multiple.terms.size(); first += ansatz.functions.size())
    std::swap(multiple.terms[first].coefficient, multiple.terms[first + function].coefficient);
  for (TidyTerm& term : multiple.tidy_terms) term.function = factor;
  multiple.text = scaling::text_of(multiple.tidy_terms);
  return multiple;
}

/// Local fits list all affine fields, and the multiples of a travelling wave's translation are among them.
Symmetries with_multiples(Symmetries flows) {
  if (!holds_everywhere(flows) || flows.generators.size() != 1 || !flows.collapse->law.empty()) return flows;
  const Generator field = flows.generators.front();
  if (std::ranges::any_of(field.tidy_terms, [](const TidyTerm& term) { return term.function != "1"; })) return flows;
  for (std::size_t function = 1; function < flows.ansatz.functions.size(); ++function)
    flows.generators.push_back(multiple_of(field, flows.ansatz, function));
  flows.remarks.emplace_back("The brackets are multiples of X1 too, and are not listed.");
  return flows;
}

/// The answer of the local fits, with what the finite flows can add to it.
Symmetries with_lead(Symmetries local, const Symmetries& flows) {
  if (local.verdict == Verdict::clear) {
    if (holds_everywhere(flows) && local.evidence.question == Question::solution) local.collapse = flows.collapse;
    return local;
  }
  if (flows.verdict == Verdict::clear) {
    local.remarks.push_back(fmt::format("{} holds for {} of the rows; `jetflow collapse` has the details.",
                                        flows.generators.front().text, flows.collapse->rows));
  }
  if (local.verdict == Verdict::ambiguous || !is_affine(local.ansatz)) return local;
  local.nearest = flows.nearest.empty() ? flows.generators : flows.nearest;
  for (Generator& field : local.nearest) {
    field.departure = field.departure.value_or(flows.collapse->departure);
    field.certain = false;
  }

  return local;
}

class ChooseAnswer final : public Stage {
  OptionalInput<Symmetries> local{this, "local", "The answer from local fits"};
  OptionalInput<Symmetries> flows{this, "flows", "The answer of `fit_collapse`"};
  Output<Symmetries> symmetries{this, "symmetries"};

  void run(Context& context) const override {
    const Symmetries* const by_fits = context.find(local);
    const Symmetries* const by_flows = context.find(flows);
    if (!by_fits && !by_flows) throw UserError("connect at least one of the inputs");
    if (by_flows && !by_flows->collapse) throw UserError("the input flows must come from a fit of a scaling form");
    if (by_flows && (!by_fits || are_flows_better(*by_fits, *by_flows))) {
      context.set_aside(local);
      Symmetries answer = with_multiples(left_open(*by_flows));
      for (const std::string& doubt : answer.evidence.doubts) context.warn(doubt);
      context.put(symmetries, std::move(answer));
    } else {
      context.set_aside(flows);
      context.put(symmetries, by_flows ? with_lead(*by_fits, *by_flows) : *by_fits);
    }
  }
};

JETFLOW_STAGE(ChooseAnswer, "choose_answer",
              "Gives the better supported of the answers from local fits and from finite flows.");

}  // namespace
}  // namespace jetflow
