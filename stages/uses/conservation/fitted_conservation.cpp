#include <algorithm>
#include <cmath>

#include "core/formulas/parse.hpp"
#include "equation/search/system_search.hpp"
#include "jetflow/fitted_equation.hpp"
#include "jetflow/sampled_jets.hpp"
#include "uses/conservation/nearest.hpp"
#include "uses/conservation/search_stage.hpp"

namespace jetflow::conservation {
namespace {

/// Each rival costs a search of its own, so they are few and small.
constexpr std::size_t most_rivals = 8;
constexpr int most_rival_products = 500;

/// A term that is this large beside the others is no error of a solver.
constexpr double largest_neglected_share = 0.05;

/// Fitted relations as equations whose coefficients are measurements.
class MeasuredSystem {
 public:
  /// Leaves out the terms that are smaller than `neglected`, relative to the largest of their equation. Every other
  /// term may then be off by as much, or by the `tolerance`, besides its standard error.
  MeasuredSystem(JetAlgebra& algebra, const std::vector<Relation>& relations, double tolerance, double neglected) {
    const std::vector<std::string> names = algebra.space().names();
    for (const Relation& relation : relations) {
      std::vector<Terms> functions;
      Vector shares(relation.terms.size());
      for (Index k = 0; const Relation::Summand& term : relation.terms) {
        shares[k] = algebra.size_of(functions.emplace_back(algebra.terms(parse_expression(term.function, names))));
        shares[k] *= k == 0 ? 0 : std::abs(term.coefficient);
        ++k;
      }
      shares /= shares.maxCoeff();
      const double left_out = (shares.array() < neglected).select(shares, 0).maxCoeff();
      Terms& equation = equations.emplace_back(functions.front());
      for (Index k = 1; k < shares.size(); ++k) {
        if (shares[k] < neglected || !(shares[k] > 0)) continue;
        const auto& [function, coefficient, error] = relation.terms[k];
        const double widened = std::hypot(error, coefficient * left_out / shares[k]);
        const double latitude = std::hypot(widened, coefficient * tolerance / shares[k]);
        const Terms factor =
            latitude > 0 ? algebra.measured(coefficient, widened, latitude) : Terms{{Powers{}, coefficient}};
        symbolic::add_to(equation, algebra.product(factor, functions[k]));
        ++terms;
      }
    }
  }

  std::vector<Terms> equations;
  int terms = 0;
};

std::vector<Relation> best_relations(const Evidence& evidence) {
  std::vector<Relation> best = evidence.relations;
  std::erase_if(best, [](const Relation& relation) { return relation.competing || relation.terms.empty(); });
  return best;
}

/// The best system with one rival in it, for each rival.
std::vector<std::vector<Relation>> rival_systems(const Evidence& evidence) {
  std::vector<std::vector<Relation>> systems;
  for (const Relation& rival : evidence.relations) {
    if (!rival.competing || rival.terms.empty() || systems.size() == most_rivals) continue;
    std::vector<Relation> system = best_relations(evidence);
    const auto own = std::ranges::find(system, rival.terms.front().function,
                                       [](const Relation& relation) { return relation.terms.front().function; });
    if (own == system.end()) continue;
    *own = rival;
    systems.push_back(std::move(system));
  }
  return systems;
}

/// A series may dip below zero by its noise. A field may not, because its logarithm is integrated.
Sign sign_of_samples(const SampledJets& solutions, int variable, double significance) {
  const double errors =
      solutions.space.independent_count() > 1
          ? 0
          : normal_quantile(significance / static_cast<double>(std::max<Index>(solutions.samples, 1)));
  const auto is_positive = [&](const Grid& grid) {
    const Eigen::ArrayXd values = grid.values.col(variable);
    const Eigen::ArrayXd variances = grid.variances.col(variable);
    return values.mean() > 0 && (values + errors * variances.sqrt() > 0 || variances.isInf()).all();
  };
  return std::ranges::all_of(solutions.grids, is_positive) ? Sign::positive : Sign::mixed;
}

/// The laws of some similar systems together.
class Proposals {
 public:
  /// Takes from a system the laws that it has more than those so far.
  void add(const std::vector<FoundLaw>& more, LawSource source) {
    auto surplus = std::ranges::count(more, false, &FoundLaw::is_dependent) - independent_;
    if (surplus <= 0) return;
    for (const FoundLaw& law : more) {
      const auto is_same = [&](const auto& known) { return known.second != source && known.first.mark == law.mark; };
      if (std::ranges::any_of(laws, is_same) || (!law.is_dependent && surplus-- <= 0)) continue;
      laws.emplace_back(law, source);
      independent_ += law.is_dependent ? 0 : 1;
    }
  }

  std::vector<std::pair<FoundLaw, LawSource>> laws;

 private:
  std::ptrdiff_t independent_ = 0;
};

class FittedConservation final : public SearchStage {
  Input<FittedEquation> equation{this, "equation"};
  Input<SampledJets> jets{this, "jets"};
  Output<ConservationLaws> laws{this, "laws"};
  Option<double> significance{this, "significance", "Chance of doubting a true law", default_significance,
                              between(1e-12, 0.5)};
  Option<std::optional<double>> tolerance{
      this, "tolerance", "Relative error granted to the solver or the model; that of the fit when absent",
      between(0.0, 1.0)};

  void run(Context& context) const override {
    const FittedEquation& fit = context.get(equation);
    const SampledJets& solutions = context.get(jets);
    // The fit's remarks are about symmetries.
    context.set_aside(equation);
    JetAlgebra algebra(fit.evidence.space, {}, fit.parameters, fit.points);
    Request request = request_for(algebra, {}, fit.evidence.time);
    request.significance = *significance;
    request.governed = governed_variables(solutions);
    for (int variable = 0; variable < solutions.space.dependent_count(); ++variable)
      request.signs.push_back(sign_of_samples(solutions, variable, *significance));
    if (fit.equations.empty()) {
      ConservationLaws answer{fit.evidence};
      answer.evidence.time = fit.evidence.space.independent[request.times.front()];
      context.put(laws, std::move(answer));
      return;
    }
    guarded([&] { context.put(laws, search(algebra, fit, request, context)); });
  }

  ConservationLaws search(JetAlgebra& algebra, const FittedEquation& fit, Request request, Context& context) const {
    const double granted = (*tolerance).value_or(fit.misfit);
    const std::vector<Relation> best = best_relations(fit.evidence);
    const MeasuredSystem whole(algebra, best, granted, 0);
    const Findings findings = laws_of(algebra, whole.equations, request);
    ConservationLaws answer = answer_for(algebra, {}, fit.evidence, findings, context);
    answer.tolerance = granted;
    request.times = {findings.time};
    Proposals proposals;
    proposals.add(findings.laws, LawSource::equation);

    // A fit explains some of the model's error by small terms, which may be well above the error that it leaves.
    const double reach = normal_quantile(*significance / 2) * granted;
    int terms = whole.terms;
    for (const double neglected : {reach, 10 * reach}) {
      const MeasuredSystem truncated(algebra, best, granted, std::min(neglected, largest_neglected_share));
      if (std::exchange(terms, truncated.terms) > truncated.terms)
        proposals.add(laws_of(algebra, truncated.equations, request).laws, LawSource::truncated);
    }
    Request brief = request;
    if (!brief.degree && !brief.order) brief.most_products = std::min(brief.most_products, most_rival_products);
    for (const std::vector<Relation>& rival : rival_systems(fit.evidence))
      proposals.add(laws_of(algebra, MeasuredSystem(algebra, rival, granted, 0).equations, brief).laws,
                    LawSource::rival);

    if (proposals.laws.size() > findings.laws.size())
      std::ranges::stable_sort(proposals.laws, {}, [](const auto& proposal) { return proposal.first.degree; });
    for (const auto& [law, source] : proposals.laws) {
      answer.laws.push_back(written_law(algebra, {}, law, findings.time, answer));
      answer.laws.back().source = source;
      answer.laws.back().is_certain = fit.evidence.doubts.empty() && source == LawSource::equation;
    }
    if (findings.laws.empty()) {
      if (const auto nearest = nearest_law(algebra, whole.equations, request))
        answer.nearest.push_back(written_law(algebra, {}, *nearest, findings.time, answer));
    }
    // Only the data can tell whether the laws of the other systems hold.
    answer.verdict = answer.laws.size() > findings.laws.size() ? Verdict::ambiguous : verdict_of(answer);
    return answer;
  }
};

JETFLOW_STAGE(FittedConservation, "fitted_conservation",
              "Proposes the conservation laws that a fitted equation has within its errors, and those of its rivals.");

}  // namespace
}  // namespace jetflow::conservation
