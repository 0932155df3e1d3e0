#include <fmt/core.h>

#include "core/formulas/operations.hpp"
#include "core/formulas/parse.hpp"
#include "core/jets/consequences.hpp"
#include "core/numerics/limits.hpp"
#include "equation/typed/equation_text.hpp"
#include "equation/typed/sampling.hpp"
#include "jetflow/point_cloud.hpp"
#include "jetflow/stage.hpp"

namespace jetflow {
namespace {

class KnownEquation final : public Stage {
  Output<Normals> normals{this, "normals"};
  Output<PointCloud> cloud{this, "cloud", "The region that was sampled, for an ansatz"};
  Option<Names> equation{this, "equation", "One or more equations, such as u_t = u_xx"};
  Option<Names> independent{this, "independent", "The independent variables", Names{}};
  Option<Names> dependent{this, "dependent", "The dependent variables; read from the equations when absent", Names{}};
  Option<std::optional<int>> order{this, "order", "Jet order; that of the equations when absent",
                                   between(0, limits::order)};
  Option<std::string> where{this, "where", "Sample only where this holds, as in u > 0", ""};
  Option<Names> defined{this, "defined", "Sample only where these functions of x and u are defined", Names{}};
  Option<int> points{this, "points", "The number of points to sample", 2000, between(10, 1e6)};

  void check() const override { requirements(system().space); }

  void run(Context& context) const override {
    const auto [space, equations] = system();
    const auto rows = static_cast<double>(with_consequences(equations, space).size()) * *points;
    context.require_memory(4 * rows * space.dimension() * sizeof(double), "the equations' gradients");
    EquationSample sample = sample_equations(equations, requirements(space), space, *points);
    for (const Expression& one : equations) sample.normals.evidence.relations.push_back(as_relation(one, space));
    context.put(cloud, {.space = space.with_order(0), .points = std::move(sample.box), .samples = sample.normals.size});
    context.put(normals, std::move(sample.normals));
  }

  EquationSystem system() const {
    EquationSystem result = read_equations(*equation, *independent, *dependent);
    const int wanted = (*order).value_or(result.space.order);
    if (wanted < result.space.order) {
      throw UserError(fmt::format("order is {}, but the equation has order {}", wanted, result.space.order));
    }
    result.space.order = wanted;
    require_jet_limits(result.space);
    return result;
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
