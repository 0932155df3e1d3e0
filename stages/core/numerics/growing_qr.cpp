#include "core/numerics/growing_qr.hpp"

#include <algorithm>
#include <cmath>

#include "core/numerics/reflect.hpp"

namespace jetflow {
namespace {

/// A column depends on the others when less than this share of it is new: about half the digits.
constexpr double dependent_share = 1e-8;

/// `a` over zero rows, to an odd number of whole vectors: columns a power of two apart would collide in the cache.
Matrix padded_for_reflection(const Matrix& a) {
  Matrix padded(((a.rows() / reflect_alignment + 1) | 1) * reflect_alignment, a.cols());
  padded.topRows(a.rows()) = a;
  padded.bottomRows(padded.rows() - a.rows()).setZero();
  return padded;
}

}  // namespace

GrowingQr::GrowingQr(const Matrix& a, const Matrix& b)
    : a_(padded_for_reflection(a)),
      b_(padded_for_reflection(b)),
      norms_(a.colwise().norm()),
      triangle_(Matrix::Zero(a.cols(), a.cols())),
      kept_(a.cols()) {}

void GrowingQr::grow(Index columns) {
  const Index old_rank = rank_;
  while (size_ < columns) {
    const Index end = std::min(columns, size_ + reflect_group);
    reflect(a_.data(), 0, rank_, a_.rows(), a_.col(size_).data(), end - size_);
    for (; size_ < end; ++size_) take(size_, end);
  }
  reflect(a_.data(), old_rank, rank_, a_.rows(), b_.data(), b_.cols());
}

void GrowingQr::take(Index column, Index group_end) {
  triangle_.col(column).head(rank_) = a_.col(column).head(rank_);
  const double norm = a_.col(column).tail(a_.rows() - rank_).norm();
  if (norm <= dependent_share * norms_[column]) return;

  // With v = (x − r·e) / √(r² − r·x₀), the reflection I − v·vᵀ takes x to r·e.
  const double lead = a_(rank_, column);
  const double r = -std::copysign(norm, lead);
  a_(rank_, column) -= r;
  a_.col(rank_) = a_.col(column) * (1 / std::sqrt(r * (r - lead)));
  a_.col(rank_).head(rank_).setZero();
  triangle_(rank_, column) = r;
  kept_[rank_] = static_cast<int>(column);
  reflect(a_.data(), rank_, rank_ + 1, a_.rows(), a_.col(column).data() + a_.rows(), group_end - column - 1);
  ++rank_;
}

Matrix GrowingQr::triangle() const {
  Matrix r = Matrix::Zero(size_, size_);
  r(kept_.head(rank_), Eigen::all) = triangle_.topLeftCorner(rank_, size_);
  return r;
}

Matrix GrowingQr::projections() const {
  Matrix z = Matrix::Zero(size_, b_.cols());
  z(kept_.head(rank_), Eigen::all) = b_.topRows(rank_);
  return z;
}

Vector GrowingQr::residual_squares() const { return b_.bottomRows(b_.rows() - rank_).colwise().squaredNorm(); }

}  // namespace jetflow
