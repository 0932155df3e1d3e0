#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "core/numerics/limits.hpp"
#include "core/statistics/distributions.hpp"
#include "equation/dictionary/usual_terms.hpp"
#include "equation/fitted/doubts.hpp"
#include "equation/fitted/generic_points.hpp"
#include "equation/fitted/law_manifold.hpp"
#include "equation/fitted/law_text.hpp"
#include "equation/residuals/batches.hpp"
#include "equation/residuals/place_windows.hpp"
#include "jetflow/stage.hpp"

namespace jetflow {
namespace {

/// A law that is this exact is not remarked on.
constexpr double unremarkable_misfit = 1e-6;

/// A systematic error grows to about this multiple at the generic points.
constexpr double misfit_reach = 2;

/// A term of fewer standard errors than this does not pay its price.
constexpr double unseen_errors = 4;

/// The smallest jet space that holds the laws, with their parameters as further dependent variables.
JetSpace space_of_laws(const SampledJets& solutions, const LawSystem& system, int least_order) {
  JetSpace space = solutions.space.with_order(least_order);
  std::set<int> columns;
  const auto take_in = [&](const LawTerm& term) {
    for (const Derivative& inner : term.highest) space.order = std::max(space.order, static_cast<int>(inner.by.size()));
    std::ranges::copy(variables_in(term.weak.function), std::inserter(columns, columns.end()));
  };
  for (const std::vector<LeadFit>* fits : {&system.equations, &system.extras}) {
    for (const LeadFit& fit : *fits) {
      take_in(fit.lead);
      for (const TermSum& law : fit.laws) std::ranges::for_each(law.terms, take_in);
    }
  }
  for (const int column : columns) {
    if (column >= solutions.space.dimension())
      space.dependent.push_back(solutions.parameters[column - solutions.space.dimension()]);
  }
  return space;
}

/// A law with rivals may only approximate an unknown function, to within its resolution. One without is still biased
/// by terms too weak to pay their price. And terms that cancel on the data need not do so beside them.
double error_nearby(const LeadFit& fit, bool has_rivals) {
  const double unseen = has_rivals ? fit.cancellation * fit.resolution : unseen_errors * fit.scatter / fit.cancellation;
  return std::max(unseen, fit.cancellation * misfit_reach * fit.misfit.overall);
}

void write_laws(const SampledJets& solutions, const LawSystem& system, FittedEquation& laws) {
  Evidence& evidence = laws.evidence;
  std::vector<Relation> competing;
  for (const LeadFit& fit : system.equations) {
    const double misfit = std::max(fit.misfit.overall, fit.artefacts);
    std::vector<Law>& rivals = laws.equations.emplace_back();
    for (const TermSum& sum : fit.laws) {
      WrittenLaw written = write_law(solutions, evidence.space, fit.lead, sum);
      if (std::ranges::count(rivals, written.law.text, &Law::text) > 0) continue;
      written.relation.residual = std::max(misfit, fit.scatter);
      written.relation.competing = !rivals.empty();
      (rivals.empty() ? evidence.relations : competing).push_back(std::move(written.relation));
      rivals.push_back(std::move(written.law));
    }
    laws.misfit = std::max(laws.misfit, misfit);
    laws.errors_nearby.push_back(error_nearby(fit, rivals.size() > 1));
    evidence.resolution = std::max({evidence.resolution.value_or(0), fit.resolution, misfit});
  }
  // What a solver adds to one equation, it adds to the others in forms that are not known for artefacts.
  for (const LeadFit& fit : system.equations) {
    for (double& error : laws.errors_nearby) error = std::max(error, fit.artefacts);
  }
  for (const LeadFit& fit : system.extras) {
    Relation relation = write_law(solutions, evidence.space, fit.lead, fit.laws.front()).relation;
    relation.residual = std::max(fit.misfit.overall, fit.scatter);
    relation.competing = true;
    if (&fit == &system.extras.front()) {
      evidence.doubts.push_back(
          fmt::format("the data do not fix the equation, as they also obey {}; more solutions, from less special "
                      "initial data, would decide",
                      relation.text));
    }
    evidence.relations.push_back(std::move(relation));
  }
  std::ranges::move(competing, std::back_inserter(evidence.relations));
}

class FitRelations final : public Stage {
  Input<SampledJets> jets{this, "jets"};
  OptionalInput<Windows> windows{this, "windows", "Those of place_windows when absent"};
  OptionalInput<Dictionary> dictionary{this, "dictionary", "That of usual_terms when absent"};
  Output<FittedEquation> equation{this, "equation"};
  Option<std::optional<int>> order{this, "order", "Order of the equation; the lowest at which it holds when absent",
                                   between(1, limits::order)};
  Option<std::optional<int>> degree{this, "degree", "Most factors in a term, where no dictionary is connected",
                                    between(1, limits::ansatz_degree)};
  Option<Names> functions{this, "functions", "Further factors of the terms, where no dictionary is connected", Names{}};
  Option<double> significance{this, "significance", "Chance of taking noise for an error of the model",
                              default_significance, between(1e-12, 0.5)};
  Option<std::optional<double>> tolerance{
      this, "tolerance", "Relative error granted to the solver or the model; estimated when absent", between(0.0, 1.0)};

  void run(Context& context) const override {
    const SampledJets& data = context.get(jets);
    if (*order > data.space.order) throw UserError(fmt::format("the jets end at order {}", data.space.order));
    const Windows placed = context.find(windows) ? *context.find(windows) : place_windows(data);
    const Dictionary terms =
        context.find(dictionary) ? *context.find(dictionary) : usual_terms(data, *degree, *functions);
    require_windows_fit(placed, data);
    const SearchSettings settings{*significance, *tolerance};
    const int highest = (*order).value_or(data.space.order);
    const std::vector<std::vector<Grid>> batches = deal_batches(data.grids, placed);
    LawSystem system = find_system(data, placed, batches.front(), terms, highest, settings);
    context.progress(0.8);

    FittedEquation laws{{Question::fitted_equation, space_of_laws(data, system, (*order).value_or(1)), data.samples}};
    Evidence& evidence = laws.evidence;
    evidence.time = data.time;
    evidence.doubts = doubts_of_system(data, system, highest);
    if (evidence.doubts.empty()) evidence.doubts = check_everywhere(data, placed, batches, settings, system.equations);
    write_laws(data, system, laws);
    laws.parameters = evidence.space.dependent_count() - data.space.dependent_count();
    laws.points = generic_points(data, evidence.space);
    if (system.equations.size() < governed_variables(data).size()) laws.equations.clear();
    allow_for_rivals(laws);
    if (evidence.doubts.empty()) remark_on(laws, context);
    context.put(equation, std::move(laws));
  }

  void remark_on(const FittedEquation& laws, Context& context) const {
    if (laws.misfit > std::max(unremarkable_misfit, (*tolerance).value_or(0))) {
      context.warn(
          fmt::format("the equation holds to {:.1g} only; the rest was taken for the error of the solver or the model "
                      "(--tolerance), "
                      "and a true term that small could break a symmetry",
                      laws.misfit));
    }
    const JetSpace& space = laws.evidence.space;
    if (space.independent_count() > 1 || space.order > 1) return;
    std::vector<std::string> variables;
    variables.reserve(laws.equations.size());
    for (const std::vector<Law>& rivals : laws.equations)
      variables.push_back(space.dependent[rivals.front().leading.dependent]);
    const auto first = laws.evidence.relations.begin();
    if (const auto sum = conserved_sum({first, first + std::ssize(variables)}, variables, *significance)) {
      context.warn(*sum + " is conserved");
    }
  }
};

JETFLOW_STAGE(FitRelations, "fit_relations",
              "Finds the likeliest sparse law for each dependent variable, and the rivals that fit about as well.");

}  // namespace
}  // namespace jetflow
