#include "symmetry/verification/guess.hpp"

#include <algorithm>
#include <cmath>

#include "core/formulas/evaluate.hpp"
#include "core/formulas/monomial.hpp"
#include "core/formulas/typeset.hpp"
#include "core/jets/data_box.hpp"
#include "core/jets/working_basis.hpp"
#include "core/numerics/dense.hpp"
#include "jetflow/collapse.hpp"
#include "jetflow/error.hpp"
#include "manifold/patches/anchors.hpp"
#include "manifold/patches/regions.hpp"
#include "symmetry/conditions/weighing.hpp"
#include "symmetry/nullspace/exceptions.hpp"
#include "symmetry/nullspace/useful_error.hpp"

namespace jetflow {
namespace {

/// A function that the ansatz misses by more than this share is none of its own.
constexpr double new_function = 1e-10;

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

/// A field less the combination of some generators that has its coefficients where theirs are fixed.
struct Difference {
  Vector values;
  Vector errors;
};

Difference difference_from(const Symmetries& answer, const Vector& field) {
  const auto row_of = [&ansatz = answer.ansatz](const TidyTerm& term) {
    return (std::ranges::find(ansatz.variables, term.direction) - ansatz.variables.begin()) *
               std::ssize(ansatz.functions) +
           (std::ranges::find(ansatz.functions, term.function) - ansatz.functions.begin());
  };
  Difference difference{field, Vector::Zero(field.size())};
  for (const Generator& generator : answer.generators) {
    const auto fixed = std::ranges::find(generator.tidy_terms, 0.0, &TidyTerm::error);
    if (fixed == generator.tidy_terms.end() || row_of(*fixed) >= field.size()) continue;
    const double factor = difference.values[row_of(*fixed)] / fixed->value;
    for (const TidyTerm& term : generator.tidy_terms) {
      if (row_of(term) >= field.size()) continue;
      difference.values[row_of(term)] -= factor * term.value;
      // The generators' errors are correlated, and their sum is a bound whatever the correlation.
      difference.errors[row_of(term)] += std::abs(factor) * term.error;
    }
  }
  return difference;
}

/// A field holds because the residuals of its components cancel. This is the share by which the largest of them could
/// be off unseen. Zero when each component holds alone.
double resolution_of_balance(const Conditions& conditions, const Vector& field, RatioBounds bounds) {
  const Index functions = std::ssize(conditions.ansatz.functions);
  double largest = 0;
  for (Index first = 0; first < field.size(); first += functions) {
    Vector component = Vector::Zero(field.size());
    component.segment(first, functions) = field.segment(first, functions);
    if (ratio_of(conditions.factor, conditions.error, component) <= bounds.holds) continue;
    largest = std::max(largest, (conditions.factor * component).norm());
  }
  return largest > 0 ? std::min(1.0, 2 * bounds.holds * (conditions.error * field).norm() / largest) : 0;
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
                 .resolution = std::max(resolution_of(conditions, unit, bounds.holds),
                                        resolution_of_balance(conditions, unit, bounds))};
  const std::vector<Region> failing = failing_regions(conditions, unit, criterion.significance);
  if (are_exceptions(failing, conditions)) test.exception = regions_text(failing, atlas.evidence.space);
  const bool may_be_solver =
      !criterion.tolerance && test.residual / conditions.gain <= unstated_tolerance && test.exception.empty();
  if (atlas.evidence.doubts.empty()) {
    test.verdict = verdict_on(test, bounds, !failing.empty(), may_be_solver);
  }
  return test;
}

std::optional<FieldTest> test_by_form(const Symmetries& form, const VectorField& field, double significance) {
  if (form.verdict != Verdict::clear || !form.collapse || !form.collapse->range.empty()) return std::nullopt;
  Ansatz ansatz{.variables = form.ansatz.variables, .centre = form.ansatz.centre, .scale = form.ansatz.scale};
  const Vector working = embed_field(field, ansatz);
  if (ansatz.functions != form.ansatz.functions) return std::nullopt;
  const WorkingBasis basis(ansatz);
  const auto [values, errors] = difference_from(form, basis.to_user(working));
  const auto relative = [&](const Vector& user) { return basis.to_working(user).norm() / working.norm(); };
  const auto is_measured = errors.array() > 0;
  if (!is_measured.any() || relative(is_measured.select(0, values)) > new_function) return std::nullopt;

  // Student's t for the worst coefficient, with Bonferroni's correction.
  const auto bound = [&](double tail) {
    return student_t_quantile(tail / static_cast<double>(2 * is_measured.count()),
                              static_cast<double>(std::max<std::int64_t>(1, form.collapse->degrees_of_freedom)));
  };
  FieldTest test{.ratio = is_measured.select(values.cwiseQuotient(errors).cwiseAbs(), 0).maxCoeff(),
                 .residual = relative(values),
                 .resolution = form.evidence.resolution.value_or(1)};
  test.verdict = verdict_on(test, {bound(significance), bound(significance * significance)}, false, false);
  return test;
}

}  // namespace jetflow
