// What the stages that fit and test laws take for granted of payloads that a plugin makes.
#include <algorithm>

#include "core/numerics/limits.hpp"
#include "core/payloads/checks.hpp"
#include "jetflow/algebras.hpp"
#include "jetflow/dictionary.hpp"
#include "jetflow/fitted_equation.hpp"
#include "jetflow/windows.hpp"
#include "manifold/grids/gridding.hpp"
#include "manifold/grids/line_operator.hpp"

namespace jetflow {
namespace {

void check_grid(const Grid& grid, const SampledJets& solutions) {
  require_that(std::ssize(grid.axes) == solutions.space.independent_count(),
               "a grid needs an axis for each independent variable");
  for (const Vector& axis : grid.axes) {
    require_that(axis.size() >= shortest_axis && axis.allFinite() &&
                     (axis.tail(axis.size() - 1) - axis.head(axis.size() - 1)).minCoeff() > 0,
                 "an axis needs {} or more finite values, ascending", shortest_axis);
  }
  for (const Matrix* table : {&grid.values, &grid.variances}) {
    require_that(table->rows() == node_count(shape_of(grid)) && table->cols() == solutions.space.dependent_count(),
                 "values and variances need a row for each node, and a column for each dependent variable");
  }
  require_that(grid.values.allFinite() && (grid.variances.array() >= 0).all(),
               "values must be finite, and variances not negative");
  require_that(grid.parameters.size() == std::ssize(solutions.parameters) && grid.parameters.allFinite(),
               "a grid needs a finite value of each parameter");
}

void check_solutions(const SampledJets& solutions) {
  check_space(solutions.space);
  const int axes = solutions.space.independent_count();
  const int variables = solutions.space.dependent_count();
  require_that(axes > 0 && solutions.space.order >= 2 && !solutions.grids.empty(),
               "there must be an independent variable, a grid, and an order of 2 or more");
  for (const Grid& grid : solutions.grids) check_grid(grid, solutions);
  require_that(solutions.smoothing.rows() == variables && solutions.smoothing.cols() == axes &&
                   solutions.smoothing.minCoeff() >= 0 && solutions.smoothing_degree >= 0 &&
                   solutions.smoothing_degree <= limits::fit_degree,
               "smoothing needs a degree up to {}, and a width for each dependent variable and axis",
               limits::fit_degree);
  require_that(solutions.spread.size() == variables && solutions.spread.allFinite(),
               "spread needs a number for each dependent variable");
  require_that(solutions.correlation_length.size() == axes && solutions.correlation_length.allFinite() &&
                   solutions.correlation_length.minCoeff() >= 1,
               "correlation_length needs a number from 1 on for each axis");
}

void check_windows(const Windows& windows) {
  require_that(windows.batch >= 100, "a batch must have 100 nodes or more");
  for (const auto& [nodes, stride, power] : windows.axes) {
    require_that(nodes >= shortest_axis && stride >= 1 && power >= 0,
                 "a window needs {} nodes or more, a stride from 1 on, and a power from 0 on", shortest_axis);
  }
}

void check_dictionary(const Dictionary& dictionary) {
  const auto check_term = [](const Dictionary::Term& term) {
    require_that(term.price >= 0 && std::ranges::is_sorted(term.by),
                 R"(the term "{}" needs a price from 0 on, and ascending axes)", term.function);
  };
  std::ranges::for_each(dictionary.terms, check_term);
  std::ranges::for_each(dictionary.families, check_term, &Dictionary::Family::term);
  std::ranges::for_each(dictionary.carriers, check_term);
}

void check_law(const Law& law, const JetSpace& space) {
  require_that(std::ranges::count(space.derivatives(), law.leading) > 0,
               "a law's leading derivative is not in its jet space");
  require_that(law.deviations.rows() == law.constants.size() && law.constants.allFinite() && law.deviations.allFinite(),
               "a law needs finite constants, and a row of finite deviations for each");
}

void check_laws(const FittedEquation& laws) {
  check_evidence(laws.evidence);
  const JetSpace& space = laws.evidence.space;
  require_that(laws.parameters >= 0 && laws.parameters < space.dependent_count(),
               "parameters must be fewer than the dependent variables");
  require_that(laws.points.rows() > 1 && laws.points.cols() == space.dimension() && laws.points.allFinite(),
               "points needs rows with a finite value for each jet coordinate");
  for (const std::vector<Law>& rivals : laws.equations) {
    require_that(!rivals.empty(), "an equation has no law");
    for (const Law& law : rivals) check_law(law, space);
  }
}

void check_rivals(const Rivals& rivals) {
  check_evidence(rivals.evidence);
  const int dimension = rivals.evidence.space.dimension();
  for (const Rivals::System& system : rivals.systems) {
    require_that(system.constants >= 0 && system.normals, "a system has no normals");
    const NormalBlock block = system.normals(Vector::Zero(system.constants), 1);
    require_that(block.points.rows() == 1 && block.vectors.rows() == 1 && block.points.cols() == dimension &&
                     block.vectors.cols() > 0 && block.vectors.cols() % dimension == 0,
                 "a system must give as many points as asked, each with whole normals in the jet space");
  }
}

void check_algebras(const Algebras& algebras) {
  check_evidence(algebras.evidence);
  check_ansatz(algebras.ansatz);
  const Index size = std::ssize(algebras.ansatz.variables) * std::ssize(algebras.ansatz.functions);
  for (const auto& [system, algebra] : algebras.algebras) {
    const Index count = algebra.basis.cols();
    const auto fits = [=](const Matrix& fields) {
      return fields.rows() == size && fields.cols() == count && fields.allFinite();
    };
    require_that(fits(algebra.basis) && std::ranges::all_of(algebra.deviations, fits),
                 "a basis and its deviations need a finite row for each coefficient of the ansatz");
  }
}

const PayloadCheck solutions_check(check_solutions);
const PayloadCheck windows_check(check_windows);
const PayloadCheck dictionary_check(check_dictionary);
const PayloadCheck laws_check(check_laws);
const PayloadCheck rivals_check(check_rivals);
const PayloadCheck algebras_check(check_algebras);

}  // namespace
}  // namespace jetflow
