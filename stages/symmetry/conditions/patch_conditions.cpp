#include "symmetry/conditions/patch_conditions.hpp"

#include <algorithm>
#include <cmath>

#include "core/numerics/dense.hpp"
#include "core/numerics/selection.hpp"
#include "symmetry/conditions/assembly.hpp"
#include "symmetry/conditions/gsvd.hpp"

namespace jetflow {
namespace {

Matrix finite_conditions(const ProlongedAnsatz& ansatz, const NormalBlock& block) {
  Matrix rows = ansatz.conditions(block);
  keep_finite_rows(rows);
  return rows;
}

}  // namespace

PatchConditions::PatchConditions(NormalPatch patch, const NormalBlock& block, const ProlongedAnsatz& ansatz,
                                 double roundoff)
    : region_(std::move(patch.region)),
      degrees_of_freedom_(patch.degrees_of_freedom),
      noise_degrees_of_freedom_(patch.noise_degrees_of_freedom),
      codimension_(block.vectors.cols() / block.points.cols()),
      roundoff_(roundoff),
      tests_(std::move(patch.tests)),
      modes_(std::move(patch.modes)),
      levels_(std::move(patch.noise)) {
  const Matrix rows = finite_conditions(ansatz, block);
  best_ = averaged(rows);
  for (const NormalBlock& change : patch.changes) {
    const Matrix moved = ansatz.conditions({block.points + change.points, block.vectors + change.vectors});
    keep_finite_rows(sensitivities_.emplace_back((moved - rows) / patch.step));
  }
  propagate(patch.errors);

  if (knows_covariance()) {
    constexpr Index directions = 4;
    std::mt19937_64 random(patch.first);
    general_covariance_ = covariance(random_signs(best_.cols(), directions, random) / std::sqrt(best_.cols()));
    return;
  }
  Vector weights(best_.rows());
  for (Index first = 0; first < best_.rows(); first += tests_.rows()) {
    const double variance = errors_.middleRows(first, tests_.rows()).cwiseAbs2().mean() +
                            roundoff_ * roundoff_ * best_.middleRows(first, tests_.rows()).cwiseAbs2().mean();
    weights.segment(first, tests_.rows()).setConstant(variance > 0 ? 1 / std::sqrt(variance) : 0);
  }
  fixed_ = reduced(weights.asDiagonal() * best_, weights.asDiagonal() * errors_);
  sensitivities_.clear();
  errors_ = Matrix();
}

Matrix PatchConditions::averaged(const Matrix& rows) const {
  const Eigen::Map<const Matrix> by_site(rows.data(), tests_.cols(), codimension_ * rows.cols());
  return Matrix(tests_ * by_site).reshaped(tests_.rows() * codimension_, rows.cols());
}

void PatchConditions::propagate(const std::vector<Matrix>& quantity_errors) {
  errors_.resize(best_.rows(), std::ssize(quantity_errors) * best_.cols());
  Index first = 0;
  for (const Matrix& quantity_error : quantity_errors) {
    const Matrix by_row = quantity_error.replicate(codimension_, 1);
    Matrix change = Matrix::Zero(by_row.rows(), best_.cols());
    for (Index column = 0; column < by_row.cols(); ++column)
      change += by_row.col(column).asDiagonal() * sensitivities_[column];
    errors_.middleCols(first, best_.cols()) = averaged(change);
    first += best_.cols();
  }
}

Matrix PatchConditions::covariance(const Matrix& fields) const {
  Matrix sum = Matrix::Zero(rows(), rows());
  for (Index field = 0; field < fields.cols(); ++field) {
    for (Index value = 0; value < levels_.size(); ++value) {
      Matrix response = Matrix::Zero(codimension_ * tests_.cols(), modes_.front().cols());
      for (Index j = 0; j < std::ssize(modes_); ++j) {
        const Vector rates = levels_[value] * (sensitivities_[j * levels_.size() + value] * fields.col(field));
        for (Index first = 0; first < rates.size(); first += tests_.cols()) {
          response.middleRows(first, tests_.cols()) += rates.segment(first, tests_.cols()).asDiagonal() * modes_[j];
        }
      }
      const Matrix factor = averaged(response);
      sum.noalias() += factor * factor.transpose();
    }
  }
  return sum / static_cast<double>(fields.cols());
}

WeightedRows PatchConditions::weighted(const Matrix& fields) const {
  // The fields are only estimates, and the noise only nearly as modelled: no test may count as free of error.
  constexpr double field_doubt = 3e-3;
  constexpr double model_doubt = 1e-3;
  if (!knows_covariance()) return fixed_;
  Matrix spread = fields.cols() == 0 ? general_covariance_ : covariance(fields) + field_doubt * general_covariance_;
  for (Index first = 0; first < rows(); first += tests_.rows()) {
    auto variances = spread.diagonal().segment(first, tests_.rows());
    variances.array() += model_doubt * variances.mean() + 1e-12 * spread.trace();
  }
  const Matrix root = cholesky_factor(spread);
  if (root.size() == 0) return {};  // No field of the ansatz feels the noise here.
  return reduced(solve_upper_transposed(root, best_), solve_upper_transposed(root, errors_));
}

WeightedRows PatchConditions::reduced(const Matrix& best, const Matrix& errors) const {
  const Index size = best.cols();
  const Index count = errors.cols() / size;
  Matrix stack(count * best.rows(), size);
  for (Index k = 0; k < count; ++k) stack.middleRows(k * best.rows(), best.rows()) = errors.middleCols(k * size, size);
  const Vector roundoff = roundoff_ * best.colwise().norm();
  return {triangular_factor(best), stacked_factor(stack / std::sqrt(count), roundoff.asDiagonal())};
}

}  // namespace jetflow
