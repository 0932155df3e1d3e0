#include <fmt/core.h>

#include <algorithm>

#include "equation/typed/equation_system.hpp"
#include "jetflow/normals.hpp"
#include "uses/conservation/nearest.hpp"
#include "uses/conservation/search_stage.hpp"

namespace jetflow::conservation {
namespace {

void require_searchable(const EquationSystem& system) {
  if (system.space.independent.empty() || system.equations.empty() || system.has_constraint())
    throw UserError(
        "conservation laws need a derivative in every equation; solve any other for a variable, and put that in");
  for (const Symbol& symbol : system.symbols.all()) {
    if (!symbol.is_constant())
      throw UserError(fmt::format("conservation laws need a formula for the arbitrary function {}", symbol.name));
  }
}

class KnownConservation final : public SearchStage {
  Input<Normals> normals{this, "normals", "Their relations are the equations"};
  Output<ConservationLaws> laws{this, "laws"};
  Option<std::string> time{this, "time", "The variable that is time, where the names leave it open", ""};

  void run(Context& context) const override {
    const Normals& given = context.get(normals);
    const EquationSystem system = system_of(given.evidence);
    require_searchable(system);
    const JetSpace& space = system.space;
    const RowMatrix points = given.block(0, given.size, 0).points;
    JetAlgebra algebra(space, system.symbols, 0, points);
    Request request = request_for(algebra, system.symbols, *time);
    for (int variable = 0; variable < space.dependent_count(); ++variable) {
      request.governed.push_back(variable);
      request.signs.push_back(points.col(space.column({variable})).minCoeff() > 0 ? Sign::positive : Sign::unknown);
    }
    guarded([&] {
      std::vector<Terms> equations;
      equations.reserve(system.equations.size());
      for (const Expression& equation : system.equations) equations.push_back(algebra.terms(equation));
      const Findings findings = laws_of(algebra, equations, request);
      ConservationLaws answer = answer_for(algebra, system.symbols, given.evidence, findings, context);
      const auto written = [&](const FoundLaw& law) {
        return written_law(algebra, system.symbols, law, findings.time, answer);
      };
      for (const FoundLaw& law : findings.laws) answer.laws.emplace_back(written(law)).is_certain = true;
      answer.verdict = verdict_of(answer);
      if (answer.verdict == Verdict::none) {
        if (const auto nearest = nearest_law(algebra, equations, request)) answer.nearest.push_back(written(*nearest));
      }
      context.put(laws, std::move(answer));
    });
  }
};

JETFLOW_STAGE(KnownConservation, "known_conservation",
              "Finds the first integrals, or the densities and fluxes, of an equation that is known exactly.");

}  // namespace
}  // namespace jetflow::conservation
