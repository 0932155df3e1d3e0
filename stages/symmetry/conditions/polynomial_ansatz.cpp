#include <fmt/core.h>

#include "core/formulas/evaluate.hpp"
#include "core/formulas/monomial.hpp"
#include "core/formulas/parse.hpp"
#include "core/jets/data_box.hpp"
#include "core/jets/working_basis.hpp"
#include "core/numerics/counting.hpp"
#include "core/numerics/limits.hpp"
#include "jetflow/point_cloud.hpp"
#include "jetflow/stage.hpp"

namespace jetflow {
namespace {

void require_ansatz_size(Index functions, Index variables) {
  if (functions * variables <= limits::ansatz_coefficients) return;
  throw UserError(
      fmt::format("{} functions in {} directions are more than the limit of {} coefficients; lower "
                  "--ansatz-degree, or name fewer functions with --ansatz-functions",
                  functions, variables, limits::ansatz_coefficients));
}

void require_defined(const Ansatz& ansatz, const RowMatrix& points) {
  for (const std::string& text : ansatz.functions) {
    const Matrix values = evaluate(Program(std::vector{parse_expression(text, ansatz.variables)}), points);
    const Index undefined = points.rows() - values.array().isFinite().count();
    // Assembly leaves out the odd point on a pole.
    if (10 * undefined <= points.rows()) continue;
    throw UserError(fmt::format("the ansatz function \"{}\" is undefined or overflows at {}% of the points", text,
                                100 * undefined / points.rows()));
  }
}

class PolynomialAnsatz final : public Stage {
  Input<PointCloud> cloud{this, "cloud", "Gives the variables and their ranges"};
  Output<Ansatz> ansatz{this, "ansatz"};
  Option<int> degree{this, "degree", "Total degree of each component of a generator", 1,
                     between(0, limits::ansatz_degree)};
  Option<Names> functions{this, "functions", "Functions to use in place of the monomials, such as 1,u,sin(t)", Names{}};
  Option<bool> standardize{this, "standardize",
                           "Work in centred and scaled variables, so that units and offsets cost no accuracy", true};

  void run(Context& context) const override {
    const PointCloud& data = context.get(cloud);
    Ansatz result{data.space.with_order(0).names(), *functions};
    const auto variables = static_cast<int>(result.variables.size());
    const RowMatrix points = spread_rows(data.points, variables);
    fit_box(result, points);
    if (functions->empty()) {
      require_ansatz_size(monomial_count(variables, *degree), variables);
      for (const MultiIndex& factors : multi_indices(variables, 0, *degree)) {
        result.functions.push_back(monomial_text(factors, result.variables));
      }
    } else {
      require_ansatz_size(std::ssize(*functions), variables);
      require_defined(result, points);
      const WorkingBasis refuses_dependent_functions(result);
    }
    if (!*standardize) result.centre = result.scale = {};
    context.put(ansatz, std::move(result));
  }
};

JETFLOW_STAGE(PolynomialAnsatz, "polynomial_ansatz",
              "Chooses the functions that generators are made of: all monomials up to a degree, or a given list.");

}  // namespace
}  // namespace jetflow
