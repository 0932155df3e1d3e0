#include <fmt/core.h>

#include "core/formulas/parse.hpp"
#include "equation/typed/exact_sampler.hpp"
#include "equation/typed/integrability.hpp"
#include "equation/typed/sampling.hpp"
#include "jetflow/stage.hpp"
#include "uses/reduction/saved_algebra.hpp"

namespace jetflow::reduction {
namespace {

class SavedEquation final : public Stage {
  Output<Normals> normals{this, "normals"};
  Option<InputFiles> result{this, "result", "A result JSON of equation, or of discover --of equation", InputFiles{}};
  Option<std::string> where{this, "where", "Sample only where this holds, as in u > 0", ""};
  Option<int> points{this, "points", "The number of points to sample", 500, between(10, 1e4)};

  void run(Context& context) const override {
    if (result->paths.size() != 1) throw UserError("give an equation, or --result with one result JSON");
    const std::string& path = result->paths.front();
    const Symmetries saved = read_saved_algebra(path);
    if (saved.evidence.relations.empty()) {
      throw UserError(fmt::format("{}: this result has no equation; discover finds one with --of equation", path));
    }
    if (saved.verdict == Verdict::ambiguous && saved.evidence.question == Question::fitted_equation)
      context.warn("the result's verdict is ambiguous, so its law may be wrong, and the reduction with it");
    EquationSystem system = system_of(saved.evidence);
    complete(system, context);
    std::vector<Expression> requirements;
    if (!where->empty()) requirements.push_back(parse_condition(*where, system.space.names()));
    Normals sampled = sample_equations(system.generic_instance(), requirements, system.space, *points).normals;
    sampled.evidence = saved.evidence;
    sampled.evidence.space = system.space;
    context.put(normals, std::move(sampled));
  }

  static void complete(EquationSystem& system, Context& context) {
    constexpr double operations = 2e8;
    const char* const unknown = "the system's integrability conditions are not known, so a symmetry may be refused";
    try {
      exact::Budget budget(operations);
      for (const Expression& condition : exact::integrability_conditions(system, budget))
        system.equations.push_back(condition);
    } catch (const exact::OverBudget&) {
      context.warn(unknown);
    } catch (const exact::NoExactPoint&) {
      context.warn(unknown);
    }
  }
};

JETFLOW_STAGE(SavedEquation, "saved_equation",
              "Samples the equation of a saved result, and takes its gradients as the normals.");

}  // namespace
}  // namespace jetflow::reduction
