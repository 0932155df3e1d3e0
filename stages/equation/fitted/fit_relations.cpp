#include <fmt/core.h>

#include <algorithm>

#include "core/numerics/limits.hpp"
#include "equation/fitted/coefficients.hpp"
#include "equation/fitted/doubts.hpp"
#include "equation/fitted/fitted_equation.hpp"
#include "equation/fitted/law_selection.hpp"
#include "jetflow/stage.hpp"
#include "support/text.hpp"

namespace jetflow {
namespace {

/// Below this misfit a law counts as exact, whatever the error of the jets.
constexpr double unremarkable_misfit = 1e-4;

/// With fewer, the search cannot try relations much longer than the one it found.
constexpr Index windows_per_term = 4;

bool is_inexact(const Candidate& law) { return law.law_misfit > std::max(3 * law.error, unremarkable_misfit); }

void add_estimates(const Dictionary& dictionary, const Candidate& law, const Coefficients& coefficients,
                   FittedEquation& equation) {
  for (int estimate = 0; estimate <= coefficient_samples; ++estimate) {
    Vector values = coefficients.values;
    if (estimate > 0) values += coefficients.deviations.col(estimate - 1);
    std::vector<Expression> summands;
    summands.reserve(law.size());
    for (Index k = 0; k < law.size(); ++k) summands.push_back(values[k] * dictionary.terms[law.law.terms[k]].value);
    equation.estimates[estimate].push_back(sum(summands));
  }
}

void add_law(const RelationJudge& judge, const Candidate& law, FittedEquation& equation) {
  const Coefficients coefficients = fit_coefficients(judge, law);
  add_estimates(judge.dictionary(), law, coefficients, equation);
  Evidence& evidence = equation.evidence;
  evidence.space.order = std::max(evidence.space.order, law.order);
  evidence.relations.push_back(describe_relation(judge.dictionary(), law, coefficients));

  const std::string& text = evidence.relations.back().text;
  if (std::ssize(judge.jets().windows) < windows_per_term * (law.size() + 1)) {
    evidence.doubts.push_back(text + " rests on too few points to rule out other laws; more samples would decide");
  }
  if (const auto finding = describes_special_solution(judge, law)) evidence.doubts.push_back(text + " " + *finding);
  if (const auto finding = lacks_a_term(judge, law)) {
    evidence.doubts.push_back(text + " " + *finding);
    equation.expressed = false;
  }
}

void doubt_unused_directions(const RelationJudge& judge, const std::vector<Candidate>& laws, Evidence& evidence) {
  std::vector<int> terms;
  for (const Candidate& law : laws) terms.insert(terms.end(), law.law.terms.begin(), law.law.terms.end());
  if (!evidence.doubts.empty() || judge.dictionary().spans_all_directions(terms)) return;
  evidence.doubts.emplace_back(
      "the equation has no derivative by some independent variable, so it may describe just these solutions; if that "
      "variable labels solutions, name it with --by");
}

void warn_of_approximation(const std::vector<Candidate>& laws, Context& context) {
  double misfit = 0;
  for (const Candidate& law : laws) {
    if (is_inexact(law)) misfit = std::max(misfit, law.law_misfit);
  }
  if (misfit == 0) return;
  context.warn(
      fmt::format("the equation holds to {:.1g} only; the rest was taken for the error of the solver or the model, and "
                  "a true term that small could break a symmetry",
                  misfit));
}

void add_rivals(const RelationJudge& judge, const std::vector<Candidate>& rivals, Evidence& evidence) {
  if (rivals.empty()) return;
  for (const Candidate& rival : rivals) {
    evidence.relations.push_back(describe_relation(judge.dictionary(), rival, fit_coefficients(judge, rival)));
    evidence.relations.back().competing = true;
  }
  evidence.doubts.push_back(fmt::format(
      "the data do not fix the equation, as they also obey {}; more solutions, from less special initial data, or "
      "less noise would decide",
      evidence.relations[evidence.relations.size() - rivals.size()].text));
}

class FitRelations final : public Stage {
  Input<SampledJets> jets{this, "jets"};
  Output<FittedEquation> equation{this, "equation"};
  Option<std::optional<int>> order{this, "order", "Order of the equation; the lowest at which it holds when absent",
                                   between(1, limits::order)};
  Option<std::optional<int>> degree{
      this, "degree", "Most factors in a term; when absent, 3, and 5 with powers of the dependent variables",
      between(1, limits::ansatz_degree)};
  Option<Names> functions{this, "functions", "Further factors of the terms, such as sin(u) or 1/x", Names{}};

  void run(Context& context) const override {
    const SampledJets& data = context.get(jets);
    if (*order > data.space.order) throw UserError(fmt::format("the jets end at order {}", data.space.order));
    const Dictionary dictionary = make_dictionary(data, *functions, *degree);
    const RelationJudge judge(data, dictionary);
    context.progress(0.3);
    const int highest = (*order).value_or(data.space.order);
    const Selection selection = select_laws(judge, highest);
    context.record({"terms searched", static_cast<double>(dictionary.terms.size())});

    FittedEquation result{{Question::fitted_equation, data.space.with_order((*order).value_or(1)), data.samples}};
    result.estimates.resize(1 + coefficient_samples);
    result.expressed = selection.laws.size() == data.space.dependent.size();
    if (!result.expressed) {
      result.evidence.doubts.push_back(fmt::format(
          "{} of order {} or less for {}; finer or cleaner samples may help, or the functions that the equation needs "
          "(--relation-functions), or a variable that the data lack",
          selection.laws.empty() ? "no relation holds"
                                 : "there is only " + counted(std::ssize(selection.laws), "relation"),
          highest, counted(data.space.dependent_count(), "dependent variable")));
    }
    for (const Candidate& law : selection.laws) add_law(judge, law, result);
    add_rivals(judge, selection.rivals, result.evidence);

    if (!selection.rivals.empty() && std::ranges::any_of(selection.laws, is_inexact)) result.expressed = false;
    doubt_unused_directions(judge, selection.laws, result.evidence);
    if (result.evidence.doubts.empty()) warn_of_approximation(selection.laws, context);
    const int dimension = result.evidence.space.dimension();
    result.points = judge.generic().points.leftCols(dimension);
    result.scale = judge.generic().scale.head(dimension);
    context.put(equation, std::move(result));
  }
};

JETFLOW_STAGE(FitRelations, "fit_relations",
              "Finds the sparse relations that pooled jets obey, one for each dependent variable, and their rivals.");

}  // namespace
}  // namespace jetflow
