#include "symmetry/conditions/assembly.hpp"

#include <algorithm>
#include <cmath>
#include <vector>

#include "core/jets/prolongation.hpp"
#include "core/numerics/parallel.hpp"
#include "jetflow/error.hpp"
#include "symmetry/conditions/gsvd.hpp"

namespace jetflow {
namespace {

/// A block this tall stays in cache for a small ansatz, yet hides the cost of starting on it.
constexpr Index least_block_rows = 512;

/// The points are cut into strips, each reduced by one thread. Their number is bounded, and so is their factors' size.
constexpr Index most_strips = 64;
constexpr Index most_strip_entries = 16'000'000;

struct Strip {
  Matrix factor;
  Matrix error;
  Index rows = 0;

  void add_block(const Normals& normals, const ProlongedAnsatz& prolonged, Index first, Index count) {
    Matrix best = prolonged.conditions(normals.block(first, count, 0));
    for (int replica = 1; replica <= normals.replicas; ++replica) {
      Matrix difference = prolonged.conditions(normals.block(first, count, replica)) - best;
      keep_finite_rows(difference);
      error = stacked_factor(error, difference / std::sqrt(normals.replicas));
    }
    rows += keep_finite_rows(best);
    factor = stacked_factor(factor, best);
  }
};

}  // namespace

Index keep_finite_rows(Matrix& rows) {
  if (std::isfinite(rows.sum())) return rows.rows();
  Index finite = 0;
  for (Index i = 0; i < rows.rows(); ++i) {
    if (rows.row(i).allFinite()) {
      ++finite;
    } else {
      rows.row(i).setZero();
    }
  }
  return finite;
}

void require_same_variables(const Ansatz& ansatz, const JetSpace& space) {
  if (ansatz.variables == space.with_order(0).names() && !ansatz.functions.empty()) return;
  throw UserError("the ansatz must have at least one function, and the same variables as the data");
}

void require_usable(const Conditions& conditions) {
  if (conditions.rows == 0) throw UserError("no point is left at which to test for symmetry");
  if (conditions.factor.allFinite() && conditions.error.allFinite()) return;
  throw UserError("the invariance condition overflows in the data's units; rescale the columns");
}

Conditions assemble_conditions(const Normals& normals, const Ansatz& ansatz,
                               const std::function<void(double)>& progress) {
  const WorkingBasis basis(ansatz);
  const ProlongedAnsatz prolonged(basis, normals.evidence.space);
  const Index size = basis.size();
  const Index block_points = block_count(std::max(least_block_rows, 4 * size), std::max(normals.codimension, 1));
  const Index strip_limit = std::clamp<Index>(most_strip_entries / (size * size), 1, most_strips);
  const Index strip_points = block_points * std::max<Index>(1, block_count(normals.size, block_points * strip_limit));

  std::vector<Strip> strips(block_count(normals.size, strip_points));
  for_each_block(normals.size, strip_points, [&](Index begin, Index end) {
    for (Index first = begin; first < end; first += block_points) {
      const Index count = std::min(block_points, end - first);
      strips[begin / strip_points].add_block(normals, prolonged, first, count);
      if (progress) progress(static_cast<double>(count) / static_cast<double>(normals.size));
    }
  });

  Conditions conditions{normals.evidence, ansatz, 0, Matrix::Zero(size, size)};
  for (const Strip& strip : strips) {
    conditions.rows += strip.rows;
    conditions.factor = stacked_factor(conditions.factor, strip.factor);
    if (normals.replicas > 0) conditions.error = stacked_factor(conditions.error, strip.error);
  }
  return conditions;
}

}  // namespace jetflow
