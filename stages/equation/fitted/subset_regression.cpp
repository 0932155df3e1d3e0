#include "equation/fitted/subset_regression.hpp"

#include <cmath>
#include <utility>

#include "core/numerics/dense.hpp"

namespace jetflow {
namespace {

/// A squared length below this is lost in the round-off of the inner products.
constexpr double least_remainder = 1e-12;

}  // namespace

SubsetRegression::SubsetRegression(const Matrix& gram, Vector allowed, int target, int capacity)
    : gram_(gram),
      target_(target),
      projections_(gram.rows(), capacity),
      remainders_(std::move(allowed)),
      overlaps_(gram.col(target)) {
  remainders_[target] = 0;
}

void SubsetRegression::add(int term) {
  const Index k = std::ssize(taken_);
  if (k == projections_.cols() || remainders_[term] < least_remainder) return;
  auto projection = projections_.col(k);
  projection = (gram_.col(term) - projections_.leftCols(k) * projections_.row(term).head(k).transpose()) /
               std::sqrt(remainders_[term]);
  remainders_ -= projection.cwiseAbs2();
  remainders_[term] = 0;
  overlaps_ -= projection[target_] * projection;
  taken_.push_back(term);
}

void SubsetRegression::grow(int count) {
  for (int step = 0; step < count && overlaps_[target_] > least_remainder / 10; ++step) {
    int best = -1;
    double best_gain = 0;
    for (int term = 0; term < remainders_.size(); ++term) {
      // Among equals the first wins, which is the simplest.
      const double square = overlaps_[term] * overlaps_[term];
      if (remainders_[term] < least_remainder || square <= (1 + 1e-9) * best_gain * remainders_[term]) continue;
      best = term;
      best_gain = square / remainders_[term];
    }
    if (best < 0) return;
    add(best);
  }
}

/// With A = Q·R and z = Qᵀ·target, the coefficients are W·z for W = R⁻¹. Row j of W is the direction that only
/// column j reaches, so dropping that column costs (W_j·z)² / ‖W_j‖² and takes the direction out of the other rows.
void SubsetRegression::eliminate(const std::function<void(const Combination&)>& visit) const {
  const Index size = std::ssize(taken_);
  const Vector z = projections_.row(target_).head(size);
  RowMatrix w = solve_upper(projections_(taken_, Eigen::seqN(0, size)).transpose(), Matrix::Identity(size, size));
  Combination fit{{target_}, {}};
  fit.terms.insert(fit.terms.end(), taken_.begin(), taken_.end());
  for (Index left = size; left > 0; --left) {
    const Vector coefficients = w.topRows(left) * z;
    fit.coefficients.resize(left + 1);
    fit.coefficients << -1, coefficients;
    visit(fit);

    Index weakest = 0;
    (coefficients.array().square() / w.topRows(left).rowwise().squaredNorm().array()).minCoeff(&weakest);
    const Eigen::RowVectorXd direction = w.row(weakest).normalized();
    w.row(weakest) = w.row(left - 1);
    fit.terms[weakest + 1] = fit.terms.back();
    fit.terms.pop_back();
    w.topRows(left - 1) -= (w.topRows(left - 1) * direction.transpose()) * direction;
  }
}

}  // namespace jetflow
