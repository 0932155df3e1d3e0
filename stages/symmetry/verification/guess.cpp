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
#include "manifold/patches/regions.hpp"
#include "symmetry/conditions/weighing.hpp"
#include "symmetry/nullspace/exceptions.hpp"
#include "symmetry/nullspace/useful_error.hpp"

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

Verdict verdict_on(const FieldTest& test, RatioBounds bounds, bool fails_somewhere, bool may_be_solver) {
  if (test.ratio >= bounds.fails || fails_somewhere) return may_be_solver ? Verdict::ambiguous : Verdict::none;
  return test.ratio <= bounds.holds && test.resolution <= largest_useful_error ? Verdict::clear : Verdict::ambiguous;
}

}  // namespace

FieldTest test_field(const Atlas& atlas, const VectorField& field, const Criterion& criterion) {
  Ansatz ansatz{atlas.evidence.space.with_order(0).names()};
  fit_box(ansatz, smooth_cloud(atlas).points);
  const Vector unit = embed_field(field, ansatz).normalized();
  const Conditions conditions =
      with_tolerance(weighted_conditions(normals_on_patches(atlas, ansatz), ansatz, unit), criterion);

  const RatioBounds bounds =
      ratio_bounds(conditions.degrees_of_freedom, conditions.scale_degrees_of_freedom, criterion.significance);
  FieldTest test{.ratio = ratio_of(conditions.factor, conditions.error, unit),
                 .residual = (conditions.factor * unit).norm() / typical_residual(conditions.factor),
                 .resolution = resolution_of(conditions, unit, bounds.holds)};
  const std::vector<Region> failing = failing_regions(conditions, unit, criterion.significance);
  if (are_exceptions(failing, conditions)) test.exception = regions_text(failing, atlas.evidence.space);
  const bool may_be_solver =
      !criterion.tolerance && test.residual / conditions.gain <= unstated_tolerance && test.exception.empty();
  if (atlas.evidence.doubts.empty()) {
    test.verdict = verdict_on(test, bounds, !failing.empty(), may_be_solver);
  }
  return test;
}

}  // namespace jetflow
