#include "symmetry/algebra/echelon.hpp"

#include <algorithm>
#include <cmath>
#include <optional>
#include <random>
#include <span>

#include "core/formulas/tidy_number.hpp"
#include "core/numerics/dense.hpp"
#include "core/numerics/selection.hpp"

// Far from the origin, the user's low-degree coefficients inherit the errors of the high-degree ones many times over.
// So pivots are chosen among the working coefficients, and zeros are settled from the highest degree down: each zero
// found takes its error out of the coefficients below it.
namespace jetflow {
namespace {

constexpr Index floor_deviations = 16;
constexpr double arithmetic_error = 2e-15;

/// However large its error, a term that makes up more of a field than this is not taken for zero.
constexpr double largest_dropped_share = 0.3;

struct Pivoted {
  MeasuredField field;
  Index pivot = 0;
  std::vector<bool> is_zero;
};

std::vector<MeasuredField> orthonormal_fields(const Nullspace& nullspace) {
  const Index count = nullspace.basis.cols();
  const Matrix mix = solve_upper(triangular_factor(nullspace.basis), Matrix::Identity(count, count));
  std::vector<MeasuredField> fields;
  for (Index j = 0; j < count; ++j) {
    RowMatrix coefficients =
        RowMatrix::Zero(nullspace.basis.rows(), 1 + std::ssize(nullspace.deviations) + floor_deviations);
    coefficients.col(0) = nullspace.basis * mix.col(j);
    Index column = 1;
    for (const Matrix& deviation : nullspace.deviations) coefficients.col(column++) = deviation * mix.col(j);
    fields.push_back({std::move(coefficients), mix.col(j)});
  }
  return fields;
}

/// The rows of each level's working coefficients, highest level first.
std::vector<std::vector<Index>> rows_by_level(const WorkingBasis& basis) {
  std::vector<std::vector<Index>> levels(basis.level(basis.function_count() - 1) + 1);
  for (Index row = 0; row < basis.size(); ++row) levels[basis.level(row % basis.function_count())].push_back(row);
  std::ranges::reverse(levels);
  return levels;
}

struct Entry {
  Index field;
  Index row;
};

/// The largest coefficient in `rows` of fields of length 1. A solid one stands so far above the error that it would
/// be real even if that were badly underestimated.
std::optional<Entry> largest_entry(const std::vector<MeasuredField>& fields, const std::vector<Index>& rows,
                                   bool must_be_solid) {
  std::optional<Entry> best;
  double largest = 0;
  for (Index j = 0; j < std::ssize(fields); ++j) {
    const double solid = std::min(0.1, 3 * std::sqrt(fields[j].deviations().norm() + arithmetic_error));
    for (const Index row : rows) {
      const double size = std::abs(fields[j].values()[row]);
      const double least = std::max(solid, tolerated_errors * fields[j].deviations().row(row).norm());
      if (size <= largest || (must_be_solid && size < least)) continue;
      largest = size;
      best = Entry{j, row};
    }
  }
  return best;
}

std::vector<Pivoted> eliminate_forwards(std::vector<MeasuredField> fields,
                                        const std::vector<std::vector<Index>>& levels) {
  std::vector<Pivoted> done;
  const auto take_pivots = [&](const std::vector<Index>& rows, bool must_be_solid) {
    while (const auto entry = largest_entry(fields, rows, must_be_solid)) {
      done.push_back({std::move(fields[entry->field]), entry->row});
      fields.erase(fields.begin() + entry->field);
      const MeasuredField& pivot = done.back().field;
      for (MeasuredField& field : fields) {
        field.eliminate(pivot, field.coefficients.row(entry->row), pivot.coefficients.row(entry->row));
        field.scale(1 / field.values().norm());
      }
    }
  };
  std::vector<Index> all_rows;
  for (const std::vector<Index>& rows : levels) {
    take_pivots(rows, true);
    all_rows.insert(all_rows.end(), rows.begin(), rows.end());
  }
  take_pivots(all_rows, false);
  return done;
}

/// An error estimate is better as a whole than in each coefficient, so none is trusted beyond the whole field's error.
void add_error_floor(MeasuredField& field, std::mt19937_64& random) {
  const double tolerance = field.deviations().norm() + arithmetic_error;
  const double step = tolerance / tolerated_errors / std::sqrt(floor_deviations);
  field.coefficients.rightCols(floor_deviations) =
      step * random_signs(field.coefficients.rows(), floor_deviations, random);
}

/// The user's coefficient in `row`, in the unit in which the working coefficient of that row adds to it.
Measured user_coefficient(const MeasuredField& field, Index row, const WorkingBasis& basis) {
  const Index j = row % basis.function_count();
  const Index higher = basis.function_count() - j;
  return basis.mixing().row(j).tail(higher) / basis.mixing()(j, j) * field.coefficients.middleRows(row, higher);
}

/// Reduces `target` by the fields in `reducers`, which are settled already, and finds its zeros.
void settle(Pivoted& target, std::span<const Pivoted> reducers, const std::vector<std::vector<Index>>& levels,
            const WorkingBasis& basis) {
  MeasuredField& field = target.field;
  target.is_zero.assign(basis.size(), false);
  for (const std::vector<Index>& rows : levels) {
    for (const Pivoted& reducer : reducers) {
      if (!std::ranges::binary_search(rows, reducer.pivot)) continue;
      const Measured theirs = user_coefficient(reducer.field, reducer.pivot, basis);
      if (std::abs(theirs[0]) <= tolerated_errors * standard_error(theirs)) continue;
      field.eliminate(reducer.field, user_coefficient(field, reducer.pivot, basis), theirs);
      target.is_zero[reducer.pivot] = true;
    }
    const double length = field.values().norm();
    for (const Index row : rows) {
      const Measured mine = user_coefficient(field, row, basis);
      const double tolerance = std::clamp(tolerated_errors * standard_error(mine), arithmetic_error * length,
                                          largest_dropped_share * length);
      if (row != target.pivot && std::abs(mine[0]) <= tolerance) target.is_zero[row] = true;
      if (target.is_zero[row]) field.coefficients.row(row) -= mine;
    }
  }
}

MeasuredField in_user_terms(const Pivoted& settled, const WorkingBasis& basis) {
  MeasuredField field{basis.to_user(settled.field.coefficients), settled.field.mix};
  for (Index row = 0; row < basis.size(); ++row) {
    const Index j = row % basis.function_count();
    if (settled.is_zero[row]) field.coefficients.row(row - j + basis.position(j)).setZero();
  }
  return field;
}

}  // namespace

std::vector<MeasuredField> echelon_basis(const Nullspace& nullspace, const WorkingBasis& basis) {
  const std::vector<std::vector<Index>> levels = rows_by_level(basis);
  std::vector<Pivoted> pivoted = eliminate_forwards(orthonormal_fields(nullspace), levels);
  std::mt19937_64 random(1);
  std::vector<MeasuredField> fields;
  for (Index k = std::ssize(pivoted) - 1; k >= 0; --k) {
    add_error_floor(pivoted[k].field, random);
    settle(pivoted[k], std::span(pivoted).subspan(k + 1), levels, basis);
    fields.push_back(in_user_terms(pivoted[k], basis));
  }
  return fields;
}

}  // namespace jetflow
