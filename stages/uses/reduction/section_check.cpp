#include "uses/reduction/section_check.hpp"

#include <algorithm>
#include <cmath>
#include <random>

#include "core/formulas/evaluate.hpp"
#include "core/formulas/flow.hpp"
#include "equation/typed/zero_set.hpp"
#include "uses/reduction/residual.hpp"

namespace jetflow::reduction {
namespace {

constexpr Index check_points = 48;

/// What `flow` and Newton's method leave.
constexpr double numerical_error = 1e-12;

/// Of sizes from 1/2 to 2. Two thirds of the rows are positive throughout, as roots and logarithms need.
RowMatrix random_points(Index columns) {
  std::mt19937_64 random(1);
  const auto uniform = [&] { return std::ldexp(static_cast<double>(random() >> 11U), -53); };
  RowMatrix points(check_points, columns);
  for (Index row = 0; row < check_points; ++row) {
    for (Index k = 0; k < columns; ++k) {
      const double sign = row % 3 == 0 && uniform() < 0.5 ? -1 : 1;
      points(row, k) = sign * std::exp2(2 * uniform() - 1);
    }
  }
  return points;
}

/// How readily Newton's method moves each column. It should solve for derivatives: by moving the variables it would
/// find the zeros of the denominators that were cleared.
Vector mobilities(const ChangeOfVariables& change) {
  const JetSpace& space = change.new_space();
  Vector scale = Vector::Ones(change.size());
  scale.segment(change.new_variable(0), space.with_order(0).dimension()).setConstant(0.1);
  scale.segment(change.new_variable(0), space.independent_count()).setConstant(1e-3);
  return scale;
}

/// Each point, about a tenth of its size further along the flow.
RowMatrix moved_on(RowMatrix points, const VectorField& field) {
  const Matrix velocities = evaluate(Program(field), points);
  for (Index row = 0; row < points.rows(); ++row) {
    const Eigen::ArrayXd sizes = 1 + points.row(row).head(velocities.cols()).transpose().array().abs();
    const double amount = 0.1 / (velocities.row(row).transpose().array() / sizes).matrix().norm();
    points.row(row) = std::isfinite(amount) ? flow(field, points.row(row), amount)
                                            : RowMatrix::Constant(1, points.cols(), std::nan(""));
  }
  return points;
}

/// For each point, the largest ratio of an equation to the size of its terms. These are also taken at other values of
/// the new derivatives, since an equation may be one term.
Vector misses(const ChangeOfVariables& change, const RowMatrix& points) {
  RowMatrix others = points;
  const Index unknowns = change.size() - change.new_variable(change.new_space().independent_count());
  others.rightCols(unknowns) += random_points(unknowns);
  Vector worst = Vector::Zero(points.rows());
  for (const Expression& equation : change.system().generic_instance()) {
    std::vector<Expression> terms = summands(equation);
    for (Expression& term : terms) term = with_generic_symbols(change.applied(term), change.system().symbols);
    const Program program(terms);
    const Matrix values = evaluate(program, points);
    const Matrix elsewhere = evaluate(program, others);
    for (Index row = 0; row < points.rows(); ++row) {
      const double beside = elsewhere.row(row).allFinite() ? elsewhere.row(row).lpNorm<1>() : 0;
      const double miss = std::abs(values.row(row).sum()) / (values.row(row).lpNorm<1>() + beside + numerical_error);
      if (std::isnan(miss) || miss > worst[row]) worst[row] = miss;
    }
  }
  return worst;
}

}  // namespace

bool carries_over(const Section& section, const ChangeOfVariables& change, const VectorField& field, double residual) {
  const EquationSystem& system = change.system();
  const auto generic = [&](std::vector<Expression> formulas) {
    for (Expression& formula : formulas) formula = with_generic_symbols(formula, system.symbols);
    return formulas;
  };
  const auto on_section = [&](const std::vector<Expression>& formulas) {
    std::vector<Expression> result = generic(formulas);
    for (Expression& formula : result) formula = substitute(change.applied(formula), section.values);
    return generic(result);
  };

  RowMatrix points = random_points(change.size());
  std::vector<ZeroSet::Landing> landings(check_points, ZeroSet::Landing::regular);
  if (!section.equations.empty()) {
    RowMatrix landed = points;
    landings = ZeroSet(on_section(section.equations), mobilities(change)).project(landed);
    for (Index row = 0; row < check_points; ++row) {
      if (landings[row] == ZeroSet::Landing::regular) points.row(row) = landed.row(row);
    }
  }
  const auto variables = std::ssize(field);
  points.leftCols(variables) =
      evaluate(Program(generic({section.values.begin(), section.values.begin() + variables})), points);
  points = moved_on(points, generic(field));

  // A fault shows at full size, and a true reduction at the size of the errors: the bound lies halfway, in digits.
  const double bound = std::sqrt(std::max(residual, numerical_error));
  const Matrix drifts = evaluate(Program(generic(change.invariants())), points) -
                        points.middleCols(change.new_variable(0), variables - 1);
  const Vector missed = misses(change, points);
  int reached = 0;
  int lead = 0;
  for (Index row = 0; row < check_points; ++row) {
    if (!(drifts.row(row).norm() <= bound)) continue;
    ++reached;
    if (landings[row] == ZeroSet::Landing::regular && !std::isnan(missed[row])) lead += missed[row] <= bound ? 1 : -1;
  }
  return reached > 0 && lead >= 0;
}

bool is_invariant(const Expression& formula, const VectorField& field, const JetSpace& space, const Symbols& symbols) {
  const VectorField components = prolonged(field, space);
  std::vector<Expression> terms;
  terms.reserve(components.size());
  for (int k = 0; k < std::ssize(components); ++k)
    terms.push_back(with_generic_symbols(components[k] * derivative(formula, k), symbols));
  const Matrix values = evaluate(Program(terms), random_points(space.dimension()));
  for (Index row = 0; row < check_points; ++row) {
    if (std::abs(values.row(row).sum()) > std::sqrt(numerical_error) * values.row(row).lpNorm<1>() + numerical_error)
      return false;
  }
  return true;
}

}  // namespace jetflow::reduction
