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
// found takes its error out of the coefficients that are correlated with it.
namespace jetflow {
namespace {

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

/// Samples the error that the deviations of a unit field leave out.
void add_error_floor(MeasuredField& field, std::optional<double> unmodelled_share, std::mt19937_64& random) {
  constexpr double least_share = 1e-3;    // No linearisation is trusted further,
  constexpr double solver_error = 1e-12;  // nor the arithmetic of a source that does not state its own.
  const double whole = field.deviations().norm();
  const double share = std::max(least_share, unmodelled_share.value_or(std::min(whole, 1 / tolerated_errors)));
  const double floor = whole * share + (unmodelled_share ? arithmetic_error / tolerated_errors : solver_error);
  field.coefficients.rightCols(floor_deviations) =
      floor / std::sqrt(floor_deviations) * random_signs(field.coefficients.rows(), floor_deviations, random);
  field.error_degrees = 1 / (share * share);
}

/// The user's coefficient in `row`, in the unit in which the working coefficient of that row adds to it.
Measured user_coefficient(const MeasuredField& field, Index row, const WorkingBasis& basis) {
  const Index j = row % basis.function_count();
  const Index higher = basis.function_count() - j;
  return basis.mixing().row(j).tail(higher) / basis.mixing()(j, j) * field.coefficients.middleRows(row, higher);
}

/// Cancels the pivots in `rows` of the `reducers`, which are settled already.
void reduce(Pivoted& target, std::span<const Pivoted> reducers, const std::vector<Index>& rows,
            const WorkingBasis& basis) {
  for (const Pivoted& reducer : reducers) {
    if (!std::ranges::binary_search(rows, reducer.pivot)) continue;
    const Measured theirs = user_coefficient(reducer.field, reducer.pivot, basis);
    if (std::abs(theirs[0]) <= tolerated_errors * standard_error(theirs)) continue;
    target.field.eliminate(reducer.field, user_coefficient(target.field, reducer.pivot, basis), theirs);
    for (Index row = 0; row < basis.size(); ++row) target.is_zero[row] = target.is_zero[row] && reducer.is_zero[row];
    target.is_zero[reducer.pivot] = true;
  }
}

/// Backward elimination among the terms of one level: the least significant is held at zero and the others are
/// refitted, until all that are left are significant. Returns whether it found a new zero.
bool drop_insignificant(Pivoted& target, const std::vector<Index>& rows, const WorkingBasis& basis) {
  MeasuredField& field = target.field;
  RowMatrix terms(rows.size(), field.coefficients.cols());
  const auto clear = [&](Index i) {
    field.coefficients.row(rows[i]) -= terms.row(i);
    terms.row(i).setZero();
    target.is_zero[rows[i]] = true;
  };
  std::vector<Index> open;
  for (Index i = 0; i < terms.rows(); ++i) {
    terms.row(i) = user_coefficient(field, rows[i], basis);
    if (target.is_zero[rows[i]]) clear(i);
    if (!target.is_zero[rows[i]] && rows[i] != target.pivot) open.push_back(i);
  }
  const double length = field.values().norm();
  const auto error = [&](Index i) { return terms.row(i).tail(terms.cols() - 1).norm(); };
  bool has_dropped = false;
  while (!open.empty()) {
    const auto weakest = std::ranges::min_element(open, {}, [&](Index i) { return std::abs(terms(i, 0)) / error(i); });
    const Index i = *weakest;
    open.erase(weakest);
    const double tolerance = field.allowed_errors(error(i) / length, odds_of_zero) * error(i);
    if (std::abs(terms(i, 0)) > std::clamp(tolerance, arithmetic_error * length, largest_dropped_share * length)) {
      continue;
    }
    field.constrain(terms.row(i), &terms);
    clear(i);
    has_dropped = true;
  }
  return has_dropped;
}

/// Reduces `target` and finds its zeros. Those of a low level can sharpen a higher one, so the levels are revisited.
void settle(Pivoted& target, std::span<const Pivoted> reducers, const std::vector<std::vector<Index>>& levels,
            const WorkingBasis& basis) {
  target.is_zero.assign(basis.size(), false);
  for (const std::vector<Index>& rows : levels) {
    reduce(target, reducers, rows, basis);
    drop_insignificant(target, rows, basis);
  }
  for (bool has_changed = true; has_changed;) {
    has_changed = false;
    for (const std::vector<Index>& rows : levels) has_changed = drop_insignificant(target, rows, basis) || has_changed;
  }
}

MeasuredField in_user_terms(const Pivoted& settled, const WorkingBasis& basis) {
  MeasuredField field = settled.field;
  field.coefficients = basis.to_user(field.coefficients);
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
    add_error_floor(pivoted[k].field, nullspace.unmodelled_share, random);
    settle(pivoted[k], std::span(pivoted).subspan(k + 1), levels, basis);
    fields.push_back(in_user_terms(pivoted[k], basis));
  }
  return fields;
}

}  // namespace jetflow
