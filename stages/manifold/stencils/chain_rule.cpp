#include "manifold/stencils/chain_rule.hpp"

#include <algorithm>
#include <cmath>

namespace jetflow {
namespace {

/// The tangents have unit length, so a smaller pivot than this is their round-off.
constexpr double singular_pivot = 1e-13;

/// Only a graph that is steeper than this can be close to a fold, so the others are spared the test.
constexpr double steep_graph = 3;

}  // namespace

ChainRule::ChainRule(const PointCloud& cloud) : points_(&cloud.points) {
  const JetSpace& space = cloud.space;
  for (Index column = 0; column < cloud.points.cols(); ++column) {
    if (column < space.independent_count() || column >= space.dimension()) base_.push_back(column);
  }
  for (Derivative derivative : space.with_order(space.order + 1).derivatives()) {
    if (std::ssize(derivative.by) <= space.order) continue;
    const int variable = derivative.by.back();
    derivative.by.pop_back();
    sources_.emplace_back(space.column(derivative), variable);
  }
  elimination_.resize(std::ssize(base_), 2 * std::ssize(base_));
}

bool ChainRule::apply(const Eigen::Map<const Matrix>& tangents, std::span<const std::int32_t> stencil,
                      double* derivatives) {
  const Index size = elimination_.rows();
  for (Index i = 0; i < size; ++i) {
    for (Index t = 0; t < size; ++t) {
      elimination_(i, t) = tangents(base_[i], t);
      elimination_(i, size + t) = i == t ? 1 : 0;
    }
  }
  if (!invert()) return false;
  if (elimination_.rightCols(size).squaredNorm() > steep_graph * steep_graph + size && folds(tangents, stencil))
    return false;
  for (const auto& [column, variable] : sources_) {
    double sum = 0;
    for (Index t = 0; t < size; ++t) sum += tangents(column, t) * elimination_(t, size + variable);
    *derivatives++ = sum;
  }
  return true;
}

/// Gauss–Jordan with partial pivoting, in place: Eigen's inverse would allocate at every point.
bool ChainRule::invert() {
  const Index size = elimination_.rows();
  for (Index j = 0; j < size; ++j) {
    Index best = 0;
    if (elimination_.col(j).tail(size - j).cwiseAbs().maxCoeff(&best) < singular_pivot) return false;
    if (best > 0) elimination_.row(j).swap(elimination_.row(j + best));
    elimination_.row(j) *= 1 / elimination_(j, j);
    for (Index i = 0; i < size; ++i) {
      const double factor = elimination_(i, j);
      if (i != j) elimination_.row(i) -= factor * elimination_.row(j);
    }
  }
  return true;
}

// On a graph, a neighbour's tangent coordinates s = Tᵀ·Δz are close to A⁻¹·Δx. At a distance a from the vertex of a
// parabola, the two differ by s² / 2a, which exceeds half the stencil's radius just when the stencil holds the vertex.
bool ChainRule::folds(const Eigen::Map<const Matrix>& tangents, std::span<const std::int32_t> stencil) const {
  const Index size = elimination_.rows();
  const auto centre = points_->row(stencil.front());
  double radius = 0;
  double mismatch = 0;
  for (const std::int32_t row : stencil.subspan(1)) {
    const auto point = points_->row(row);
    for (Index t = 0; t < size; ++t) {
      const double along = (point - centre).dot(tangents.col(t));
      double predicted = 0;
      for (Index i = 0; i < size; ++i) predicted += elimination_(t, size + i) * (point[base_[i]] - centre[base_[i]]);
      radius = std::max(radius, std::abs(along));
      mismatch = std::max(mismatch, std::abs(predicted - along));
    }
  }
  return 2 * mismatch > radius;
}

}  // namespace jetflow
