// What the stages that measure and write conservation laws take for granted of those that a plugin makes.
#include <algorithm>
#include <cmath>

#include "core/numerics/limits.hpp"
#include "core/payloads/checks.hpp"
#include "jetflow/conservation.hpp"

namespace jetflow::conservation {
namespace {

void check_law(const ConservationLaw& law, const JetSpace& space) {
  require_that(!law.density.empty() && law.fluxes.size() == space.independent.size(),
               "a law needs a density, and a flux for each independent variable");
  std::vector<ConservationLaw::Sum> sums = law.fluxes;
  sums.insert(sums.end(), {law.density, law.loss});
  for (const ConservationLaw::Sum& sum : sums) {
    for (const auto& [function, coefficient, error] : sum)
      require_that(std::isfinite(coefficient + error), R"(the term "{}" needs a finite coefficient and error)",
                   function);
  }
  if (!law.drift) return;
  for (const Drift::Curve& curve : law.drift->curves)
    require_that(curve.times.size() == curve.changes.size(), "a curve needs a change for each time");
}

void check_conservation(const ConservationLaws& answer) {
  check_evidence(answer.evidence);
  const JetSpace& space = answer.evidence.space;
  require_that(std::ranges::count(space.independent, answer.evidence.time) > 0, "time must be an independent variable");
  require_that(answer.order >= 0 && answer.order <= limits::jet_dimension &&
                   space.with_order(answer.order).dimension() <= limits::jet_dimension,
               "the order must leave at most {} jet coordinates", limits::jet_dimension);
  for (const auto* const laws : {&answer.laws, &answer.nearest}) {
    for (const ConservationLaw& law : *laws) check_law(law, space);
  }
}

const PayloadCheck conservation_check(check_conservation);

}  // namespace
}  // namespace jetflow::conservation
