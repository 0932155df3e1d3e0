#include "symmetry/algebra/sparsify.hpp"

#include <algorithm>
#include <cmath>
#include <iterator>
#include <numeric>
#include <utility>

#include "core/formulas/tidy_number.hpp"

namespace jetflow {
namespace {

// These bound the work on dense fields, which no subtraction makes readable.
constexpr int most_sweeps = 8;
constexpr std::size_t most_trial_rows = 8;

/// A ratio of coefficients with fewer standard errors than this is too vague to cancel anything.
constexpr double least_significance = 3 * tolerated_errors;

double significance(const MeasuredField& field, Index row) {
  return std::abs(field.values()[row]) / standard_error(field.coefficients.row(row));
}

std::vector<Index> common_rows(const std::vector<Index>& a, const std::vector<Index>& b) {
  std::vector<Index> common;
  std::ranges::set_intersection(a, b, std::back_inserter(common));
  return common;
}

std::pair<std::size_t, Index> clutter(const MeasuredField& field) {
  const std::vector<Index> rows = support(field);
  return {rows.size(), std::reduce(rows.begin(), rows.end())};
}

/// Whether a subtraction has left nothing but error of a coefficient that had the size `before`.
bool has_cancelled(const MeasuredField& field, Index row, double before) {
  constexpr double round_off = 1e-14;
  const double error = standard_error(field.coefficients.row(row));
  return std::abs(field.values()[row]) <=
         field.allowed_errors(error / before, odds_of_zero) * error + round_off * before;
}

bool simplify_by(MeasuredField& field, const MeasuredField& other) {
  const std::vector<Index> theirs = support(other);
  const std::vector<Index> shared = common_rows(support(field), theirs);
  if (2 * shared.size() < theirs.size()) return false;

  // A field of one term cancels that term, however vague, and touches no other.
  const bool is_single = theirs.size() == 1;
  std::vector<Index> trials = is_single ? shared : common_rows(firm_support(field), firm_support(other));
  trials.resize(std::min(trials.size(), most_trial_rows));
  for (const Index row : trials) {
    if (!is_single && std::min(significance(field, row), significance(other, row)) < least_significance) continue;
    MeasuredField candidate = field;
    candidate.eliminate(other, field.coefficients.row(row), other.coefficients.row(row));
    candidate.coefficients.row(row).setZero();
    for (const Index i : shared) {
      if (!has_cancelled(candidate, i, std::abs(field.values()[i]))) continue;
      candidate.constrain(candidate.coefficients.row(i));
      candidate.coefficients.row(i).setZero();
    }
    if (support(candidate).empty() || clutter(candidate) >= clutter(field)) continue;
    field = std::move(candidate);
    return true;
  }
  return false;
}

}  // namespace

void sparsify(std::vector<MeasuredField>& fields) {
  bool has_changed = true;
  for (int sweep = 0; sweep < most_sweeps && has_changed; ++sweep) {
    has_changed = false;
    for (MeasuredField& field : fields) {
      for (const MeasuredField& other : fields) {
        if (&other != &field && simplify_by(field, other)) has_changed = true;
      }
    }
  }
}

std::vector<Index> support(const MeasuredField& field) {
  std::vector<Index> rows;
  for (Index row = 0; row < field.coefficients.rows(); ++row) {
    if (field.values()[row] != 0) rows.push_back(row);
  }
  return rows;
}

std::vector<Index> firm_support(const MeasuredField& field) {
  std::vector<Index> rows = support(field);
  double best = 0;
  for (const Index row : rows) best = std::max(best, significance(field, row));
  // A firm coefficient has at least half as many good digits as the best.
  std::erase_if(rows, [&](Index row) { return significance(field, row) < std::min(best, std::sqrt(best)); });
  return rows;
}

}  // namespace jetflow
