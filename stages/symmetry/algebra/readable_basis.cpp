#include "symmetry/algebra/readable_basis.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <tuple>

#include "core/numerics/dense.hpp"
#include "symmetry/algebra/echelon.hpp"
#include "symmetry/algebra/kinds.hpp"
#include "symmetry/algebra/sparsify.hpp"
#include "symmetry/nullspace/useful_error.hpp"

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

/// A readable basis of the certain subspace, whose mixes refer to the whole nullspace.
std::vector<TidyField> certain_fields(const Nullspace& nullspace, const Matrix& certain, const WorkingBasis& basis) {
  const Matrix mix = least_squares(nullspace.basis, certain);
  Nullspace part = nullspace;
  part.basis = nullspace.basis * mix;
  for (Matrix& deviation : part.deviations) deviation = deviation * mix;
  std::vector<TidyField> fields = sorted_fields(part, basis);
  for (TidyField& field : fields) field.mix = mix * field.mix;
  return fields;
}

/// Extends `chosen` to a basis with the earliest of the `others`: Gram–Schmidt with threshold pivoting.
std::vector<TidyField> completed(std::vector<TidyField> chosen, const std::vector<TidyField>& others,
                                 const Matrix& working) {
  constexpr double pivot_threshold = 0.1;
  const auto unit_columns = [&](const std::vector<TidyField>& fields) {
    Matrix columns(working.rows(), fields.size());
    for (Index k = 0; k < columns.cols(); ++k) columns.col(k) = (working * fields[k].mix).normalized();
    return columns;
  };
  const Matrix candidates = unit_columns(others);
  while (chosen.size() < others.size()) {
    const Matrix span = orthogonal_factor(unit_columns(chosen), std::ssize(chosen));
    const Vector news = (candidates - span * (span.transpose() * candidates)).colwise().norm();
    Index next = 0;
    while (news[next] < pivot_threshold * news.maxCoeff()) ++next;
    chosen.push_back(others[next]);
  }
  return chosen;
}

Index certain_count(const Nullspace& nullspace) {
  if (nullspace.certain) return std::min(nullspace.certain->cols(), nullspace.basis.cols());
  return nullspace.verdict == Verdict::clear ? nullspace.basis.cols() : 0;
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

ReadableBasis whole_basis(const Nullspace& nullspace, const WorkingBasis& basis) {
  ReadableBasis result{.fields = sorted_fields(nullspace, basis), .certain = certain_count(nullspace)};
  if (nullspace.certain && result.certain > 0 && result.certain < nullspace.basis.cols()) {
    result.fields = completed(certain_fields(nullspace, *nullspace.certain, basis), result.fields, nullspace.basis);
  }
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

}  // namespace

ReadableBasis readable_basis(const Nullspace& nullspace, const WorkingBasis& basis) {
  constexpr Index most_candidates = 6;
  ReadableBasis all = whole_basis(nullspace, basis);
  if (nullspace.verdict != Verdict::ambiguous || nullspace.list_all) return all;
  std::vector<Index> kept;
  std::vector<TidyField> fields;
  for (Index k = 0; k < std::ssize(all.fields) && std::ssize(kept) < all.certain + most_candidates; ++k) {
    if (k >= all.certain && all.working_errors[k] > largest_useful_error) continue;
    kept.push_back(k);
    fields.push_back(std::move(all.fields[k]));
  }
  return {std::move(fields),
          all.tidy(Eigen::all, kept),
          all.measured(Eigen::all, kept),
          all.working(Eigen::all, kept),
          all.errors(kept),
          all.working_errors(kept),
          all.certain};
}

}  // namespace jetflow
