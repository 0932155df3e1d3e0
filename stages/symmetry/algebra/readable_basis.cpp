#include "symmetry/algebra/readable_basis.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <tuple>

#include "core/numerics/dense.hpp"
#include "symmetry/algebra/echelon.hpp"
#include "symmetry/algebra/kinds.hpp"
#include "symmetry/algebra/sparsify.hpp"

namespace jetflow {
namespace {

std::vector<TidyField> sorted_fields(const Nullspace& nullspace, const WorkingBasis& basis) {
  std::vector<MeasuredField> sparse = echelon_basis(nullspace, basis);
  sparsify(sparse);
  std::vector<TidyField> fields;
  fields.reserve(sparse.size());
  for (const MeasuredField& field : sparse) fields.push_back(tidy_field(field, basis));

  const bool is_linear = has_linear_equations(nullspace.evidence);
  std::ranges::stable_sort(fields, {}, [&](const TidyField& field) {
    int level = 0;
    std::vector<Index> rows;
    for (const TidyField::Part& part : field.parts) {
      level = std::max(level, basis.level(part.function));
      rows.push_back(user_row(part, basis));
    }
    const bool goes_last = is_linear && adds_fixed_function(field, basis, nullspace.evidence.space);
    return std::tuple(goes_last, level, rows.size(), rows);
  });
  return fields;
}

/// The factor that makes the measured coefficient of the first whole number in `field` exactly that number.
double exact_scale(const TidyField& field, const Vector& measured, const WorkingBasis& basis) {
  const auto part = std::ranges::min_element(field.parts, {}, &TidyField::Part::tolerance);
  const double factor = part->value / measured[user_row(*part, basis)];
  return std::abs(factor - 1) < 0.1 ? factor : 1;
}

/// For each column, the error that moves it out of the span of `truth`, relative to its length.
Vector sines_to_span(const Matrix& columns, const std::vector<Matrix>& deviations, Matrix truth) {
  for (auto column : truth.colwise()) column.stableNormalize();
  const Matrix span = orthogonal_factor(truth, truth.cols());
  const Vector lengths = columns.colwise().stableNorm();
  Vector variances = Vector::Zero(columns.cols());
  for (const Matrix& deviation : deviations) {
    const Matrix relative = deviation * lengths.cwiseInverse().asDiagonal();
    variances += (relative - span * (span.transpose() * relative)).colwise().squaredNorm();
  }
  return variances.unaryExpr([](double variance) {
    return variance < 1 ? std::max(std::sqrt(variance), std::numeric_limits<double>::epsilon()) : 1;
  });
}

}  // namespace

ReadableBasis readable_basis(const Nullspace& nullspace, const WorkingBasis& basis) {
  ReadableBasis result{sorted_fields(nullspace, basis)};
  const Index count = std::ssize(result.fields);
  Matrix mix(count, count);
  result.tidy.setZero(basis.size(), count);
  for (Index k = 0; k < count; ++k) {
    const TidyField& field = result.fields[k];
    mix.col(k) = field.mix * exact_scale(field, basis.to_user(nullspace.basis * field.mix), basis);
    for (const TidyField::Part& part : field.parts) result.tidy(user_row(part, basis), k) = part.value;
  }
  result.working = nullspace.basis * mix;
  result.measured = basis.to_user(result.working);

  std::vector<Matrix> deviations;
  deviations.reserve(nullspace.deviations.size());
  for (const Matrix& deviation : nullspace.deviations) deviations.emplace_back(deviation * mix);
  result.working_errors = sines_to_span(result.working, deviations, result.working);
  if (nullspace.evidence.question == Question::known_equation && nullspace.verdict == Verdict::clear) {
    // Nothing was measured here. What tidying removed is round-off, which lopsided units would blow up.
    result.measured = result.tidy;
    result.errors = result.working_errors;
    return result;
  }
  for (Matrix& deviation : deviations) deviation = basis.to_user(deviation);
  // In lopsided units one coefficient's error can outweigh the whole field, and the measured span then contains that
  // error. The tidy span does not.
  result.errors = sines_to_span(result.measured, deviations, result.tidy);
  return result;
}

}  // namespace jetflow
