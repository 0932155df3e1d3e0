#include "symmetry/verification/guess.hpp"

#include <cmath>

#include "core/formulas/evaluate.hpp"
#include "core/formulas/monomial.hpp"
#include "core/formulas/typeset.hpp"
#include "core/jets/data_box.hpp"
#include "core/jets/working_basis.hpp"
#include "core/numerics/dense.hpp"
#include "jetflow/error.hpp"
#include "manifold/patches/anchors.hpp"
#include "symmetry/conditions/weighing.hpp"
#include "symmetry/nullspace/count.hpp"

namespace jetflow {
namespace {

/// The combinations of the ansatz's working functions that are nearest to the `components` at the points.
struct Projection {
  Matrix coefficients;  ///< One component a column.
  Vector misses;        ///< As a share of each component's size.
};

Projection project_on(const Ansatz& ansatz, const RowMatrix& points, const Matrix& components) {
  const Matrix functions = evaluate(Program(WorkingBasis(ansatz).functions()), points);
  const Matrix coefficients = least_squares(functions, components);
  const Eigen::ArrayXd sizes = components.colwise().norm();
  const Eigen::ArrayXd misses = (functions * coefficients - components).colwise().norm();
  return {coefficients, (sizes > 0).select(misses / sizes, 0)};
}

/// Extends the linear ansatz, whose fields serve for comparison, to hold `field`. Returns its working coefficients.
Vector embed_field(const VectorField& field, Ansatz& ansatz) {
  constexpr double new_function = 1e-10;
  std::vector<std::string> names;
  for (const MultiIndex& factors : multi_indices(static_cast<int>(field.size()), 0, 1)) {
    ansatz.functions.push_back(monomial_text(factors, ansatz.variables));
    if (!factors.empty()) names.push_back(ansatz.functions.back());
  }
  const RowMatrix box = WorkingBasis(ansatz).box_points(256 + 8 * std::ssize(field));
  const Matrix everywhere = evaluate(Program(field), box);
  std::vector<Index> defined;
  for (Index row = 0; row < box.rows(); ++row) {
    if (everywhere.row(row).allFinite()) defined.push_back(row);
  }
  if (2 * std::ssize(defined) < box.rows()) throw UserError("the generator is undefined on most of the data's range");
  const RowMatrix points = box(defined, Eigen::all);
  const Matrix components = everywhere(defined, Eigen::all);
  if (components.isZero(0)) throw UserError("the generator is zero");

  for (Index direction = 0; direction < components.cols(); ++direction) {
    if (project_on(ansatz, points, components).misses[direction] <= new_function) continue;
    ansatz.functions.push_back(typeset(field[direction], names, Notation::source));
  }
  const Eigen::Map<const Vector> scale(ansatz.scale.data(), components.cols());
  return (project_on(ansatz, points, components).coefficients * scale.cwiseInverse().asDiagonal()).reshaped();
}

Verdict verdict_on(const FieldTest& test, RatioBounds bounds) {
  constexpr double telling_error = 0.1;  // Of a typical field's residual: with more, many would pass.
  constexpr double many_digits = 1e-7;   // A solver's smooth errors can be this large, and no fit sees them.
  if (test.ratio <= bounds.holds && test.residual <= telling_error * test.ratio) return Verdict::clear;
  return test.ratio >= bounds.fails && test.residual > many_digits ? Verdict::none : Verdict::ambiguous;
}

}  // namespace

FieldTest test_field(const Atlas& atlas, const VectorField& field) {
  Ansatz ansatz{atlas.evidence.space.with_order(0).names()};
  const Normals anchors = normals_at_anchors(atlas, 400, 0);
  fit_box(ansatz, anchors.block(0, anchors.size, 0).points.leftCols(std::ssize(field)));
  const Vector unit = embed_field(field, ansatz).normalized();
  const Conditions conditions = weighted_conditions(atlas, ansatz, unit);

  const double typical = conditions.factor.norm() / std::sqrt(unit.size());
  const double residual = (conditions.factor * unit).norm();
  const double error = std::hypot((conditions.error * unit).norm(), round_off_level * conditions.factor.norm());
  FieldTest test{.ratio = residual / error, .residual = residual / typical};
  if (atlas.evidence.doubts.empty()) test.verdict = verdict_on(test, ratio_bounds(conditions));
  return test;
}

}  // namespace jetflow
