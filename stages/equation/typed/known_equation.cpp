#include <fmt/format.h>

#include "core/formulas/operations.hpp"
#include "core/formulas/parse.hpp"
#include "core/jets/consequences.hpp"
#include "core/numerics/limits.hpp"
#include "equation/typed/equation_text.hpp"
#include "equation/typed/exact_sampler.hpp"
#include "equation/typed/integrability.hpp"
#include "equation/typed/sampling.hpp"
#include "jetflow/point_cloud.hpp"
#include "jetflow/stage.hpp"

namespace jetflow {
namespace {

/// In multiplications: about a second.
constexpr double integrability_budget = 2e8;

class KnownEquation final : public Stage {
  Output<Normals> normals{this, "normals"};
  Output<PointCloud> cloud{this, "cloud", "The region that was sampled, for an ansatz"};
  Option<Names> equation{this, "equation", "One or more equations, such as u_t = u_xx"};
  Option<Names> independent{this, "independent", "The independent variables; read from the equations when absent",
                            Names{}};
  Option<Names> dependent{this, "dependent", "The dependent variables; read from the equations when absent", Names{}};
  Option<Names> constants{this, "constants", "Symbolic constants, arbitrary functions and values, as in m,K(u),nu=0.1",
                          Names{}};
  Option<Names> real{this, "real", "The dependent variables of a complex equation that are real", Names{}};
  Option<std::optional<int>> order{this, "order", "Jet order; that of the equations when absent",
                                   between(0, limits::order)};
  Option<std::string> where{this, "where", "Sample only where this holds, as in u > 0", ""};
  Option<Names> defined{this, "defined", "Sample only where these functions of x and u are defined", Names{}};
  Option<int> points{this, "points", "The number of points to sample", 2000, between(10, 1e6)};

  void check() const override { requirements(reading().system.space); }

  void run(Context& context) const override {
    auto [system, warnings] = reading();
    for (std::string& warning : warnings) context.warn(std::move(warning));
    const std::vector<Expression> typed = system.equations;
    add_integrability_conditions(system, context);
    const JetSpace& space = system.space;
    const std::vector<Expression> equations = system.generic_instance();
    const auto rows = static_cast<double>(with_consequences(equations, space).size()) * *points;
    context.require_memory(4 * rows * space.dimension() * sizeof(double), "the equations' gradients");
    EquationSample sample = sample_equations(equations, requirements(space), space, *points);
    Evidence& evidence = sample.normals.evidence;
    for (const Expression& one : typed) evidence.relations.push_back(system.relation(one));
    evidence.constants = system.symbols.own_names();
    context.put(cloud, {.space = space.with_order(0), .points = std::move(sample.box), .samples = sample.normals.size});
    context.put(normals, std::move(sample.normals));
  }

  EquationReading reading() const {
    EquationReading result = read_equations({*equation, *independent, *dependent, *constants, *real});
    JetSpace& space = result.system.space;
    const int wanted = (*order).value_or(space.order);
    if (wanted < space.order)
      throw UserError(fmt::format("order is {}, but the equation has order {}", wanted, space.order));
    space.order = wanted;
    require_jet_limits(space);
    if (const auto& symbols = result.system.symbols.all(); !symbols.empty() && result.system.has_constraint()) {
      throw UserError(fmt::format("symbols need a derivative in every equation; give a value, as in --constants {}=2",
                                  symbols[0].head));
    }
    return result;
  }

  static void add_integrability_conditions(EquationSystem& system, Context& context) {
    constexpr std::string_view unknown =
        "the system's integrability conditions could not be worked out; if it has any, add them, or symmetries may be "
        "missed";
    try {
      exact::Budget budget(integrability_budget);
      std::vector<std::string> texts;
      for (const Expression& condition : exact::integrability_conditions(system, budget)) {
        system.equations.push_back(condition);
        texts.push_back(system.relation(condition).text);
      }
      if (!texts.empty()) context.record({"integrability conditions", fmt::format("{}", fmt::join(texts, "; "))});
    } catch (const exact::OverBudget&) {
      context.warn(std::string(unknown));
    } catch (const exact::NoExactPoint&) {
      context.warn(std::string(unknown));
    }
  }

  std::vector<Expression> requirements(const JetSpace& space) const {
    std::vector<Expression> all;
    if (!where->empty()) all.push_back(parse_condition(*where, space.names()));
    for (const std::string& function : *defined) {
      all.push_back(1 + call("abs", parse_expression(function, space.with_order(0).names())));
    }
    return all;
  }
};

JETFLOW_STAGE(KnownEquation, "known_equation",
              "Samples equations or an algebraic set given as text, and takes their gradients as the normals.");

}  // namespace
}  // namespace jetflow
