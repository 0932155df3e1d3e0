#include "equation/fitted/consequence.hpp"

#include <algorithm>
#include <limits>

#include "core/formulas/evaluate.hpp"
#include "core/jets/consequences.hpp"
#include "equation/fitted/statistics.hpp"
#include "equation/typed/zero_set.hpp"

namespace jetflow {
namespace {

constexpr Index trial_points = 24;

/// Coefficients are less certain than the misfit suggests, so a consequence may miss by this many times the misfit.
constexpr double consequence_slack = 20;
constexpr double least_consequence_tolerance = 3e-3;
constexpr double largest_consequence_tolerance = 0.1;

/// The terms with their coefficients. A derivative that vanishes may have no length on the data.
std::vector<Expression> summands_of(const RelationJudge& judge, const Combination& law) {
  std::vector<Expression> summands;
  for (Index k = 0; k < law.coefficients.size(); ++k) {
    const double length = law.terms.size() > 1 ? judge.table().lengths[law.terms[k]] : 1;
    summands.push_back(law.coefficients[k] / length * judge.dictionary().terms[law.terms[k]].value);
  }
  return summands;
}

}  // namespace

Consequences::Consequences(const RelationJudge& judge, const std::vector<Candidate>& premises)
    : judge_(judge), points_(judge.generic().points.topRows(trial_points)) {
  if (premises.empty()) return;
  std::vector<Expression> equations;
  for (const Candidate& premise : premises) {
    equations.push_back(sum(summands_of(judge, premise.law)));
    misfit_ = std::max(misfit_, premise.law_misfit);
  }
  const ZeroSet manifold(with_consequences(equations, judge.jets().space), judge.generic().scale);
  const std::vector<ZeroSet::Landing> landings = manifold.project(points_);
  for (Index row = 0; row < points_.rows(); ++row) {
    if (landings[row] == ZeroSet::Landing::missed)
      points_.row(row).setConstant(std::numeric_limits<double>::quiet_NaN());
  }
}

bool Consequences::include(const Candidate& candidate) const {
  const Matrix summands = evaluate(Program(summands_of(judge_, candidate.law)), points_);
  Vector sizes = candidate.cancellation * summands.rowwise().norm();
  if (candidate.size() == 1) {
    sizes.setConstant(judge_.generic().scale[judge_.dictionary().terms[candidate.law.terms.front()].factors.front()]);
  }
  const Vector misses = summands.rowwise().sum().cwiseAbs().cwiseQuotient(sizes);
  const Vector defined = misses.array().isFinite().cast<double>();
  const double tolerance = std::clamp(consequence_slack * std::max(misfit_, candidate.law_misfit),
                                      least_consequence_tolerance, largest_consequence_tolerance);
  return weighted_quantile(misses.array().isFinite().select(misses, 1), defined, 0.6) < tolerance;
}

}  // namespace jetflow
