#include "symmetry/conditions/patch_conditions.hpp"

#include <algorithm>
#include <cmath>

#include "core/numerics/counting.hpp"
#include "core/numerics/dense.hpp"
#include "core/numerics/quantile.hpp"
#include "core/numerics/selection.hpp"
#include "symmetry/conditions/assembly.hpp"
#include "symmetry/conditions/gsvd.hpp"

namespace jetflow {
namespace {

/// The test functions of a patch, and the terms to fit beyond the needed ones.
struct TestPlan {
  ChebyshevBasis basis;
  int margin = degree_margin;
  bool white = false;
};

/// Under white noise the tests go past the needed terms. The fit always goes further than they do: then the
/// noise that it holds outweighs, in each test, the terms that it lacks.
TestPlan plan_tests(const Patch& patch, Index least_tests) {
  const Expansion& fit = patch.expansion;
  for (int extra = 0; patch.white && fit.needed_degree + extra + degree_margin <= fit.basis.degree(); ++extra) {
    const std::vector<Index> terms = fit.needed_terms(extra + degree_margin - 1);
    if (std::ssize(terms) < least_tests) continue;
    if (extra > 0 && polynomial_of(fit, extra + degree_margin).blind) break;
    return {fit.basis.subset(terms), extra + degree_margin, true};
  }
  const Index count = std::min(least_tests, patch.sites.rows());
  int degree = 0;
  while (monomial_count(fit.basis.variables(), degree) < count) ++degree;
  return {ChebyshevBasis(fit.basis.variables(), degree).first(count)};
}

/// The weight of each site in an average. It fades toward the edges of the patch, where derivatives are poor and where
/// their errors would not cancel, and wherever else the `errors` of the germs are unusually large.
Vector site_weights(const Matrix& sites, const std::vector<Matrix>& errors) {
  constexpr double at_edge = 0.05;
  constexpr double unusual = 10;
  Vector variances = Vector::Zero(sites.rows());
  for (const Matrix& error : errors) variances += error.rowwise().squaredNorm();
  const Eigen::ArrayXd taper = (1 + at_edge - sites.array().square()).max(at_edge).rowwise().prod();
  const double bound = unusual * median(variances);
  return (variances.array() > bound).select(taper * bound / variances.array(), taper);
}

/// One a row: the basis times the weights, orthonormal under them.
Matrix test_functions(const ChebyshevBasis& basis, const Matrix& sites, const Vector& weights) {
  const Vector roots = weights.cwiseSqrt();
  return (roots.asDiagonal() * orthogonal_factor(roots.asDiagonal() * basis.values(sites), basis.size())).transpose();
}

Matrix finite_conditions(const ProlongedAnsatz& ansatz, const NormalBlock& block) {
  Matrix rows = ansatz.conditions(block);
  keep_finite_rows(rows);
  return rows;
}

}  // namespace

PatchConditions::PatchConditions(const Atlas& atlas, Index patch, const ProlongedAnsatz& ansatz, Index least_tests,
                                 double roundoff)
    : codimension_(atlas.codimension()), roundoff_(roundoff) {
  const TestPlan plan = plan_tests(atlas.patches[patch], least_tests);
  // The more sites, the better the error of the derivatives cancels in an average. A few patches can afford many.
  constexpr Index ample_sites = 1024;
  const Index sites = std::max((plan.white ? 6 : 3) * plan.basis.size(),
                               ample_sites / (std::ssize(atlas.patches) * (1 + atlas.prolongation)));
  const Surface surface(atlas, atlas.patches[patch], sites, plan.margin);
  std::mt19937_64 random(patch);
  const std::vector<Matrix> germ_errors = surface.germ_errors(plan.white ? 32 : 12, random);
  tests_ = test_functions(plan.basis, surface.sites(), site_weights(surface.sites(), germ_errors));
  const Matrix rows = finite_conditions(ansatz, surface.normals(surface.germs()));
  best_ = averaged(rows);
  measure_sensitivities(surface, ansatz, rows);
  propagate(germ_errors);

  if (plan.white) {
    for (const MultiIndex& by : surface.derivatives())
      modes_.push_back(surface.polynomial().modes(surface.sites(), by));
    levels_ = surface.polynomial().amplitudes.row(0);
    constexpr Index directions = 4;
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

double PatchConditions::freedom() const {
  constexpr double tests_that_err_together = 4;
  const auto count = static_cast<double>(rows());
  return knows_covariance() ? count : static_cast<double>(tests_.rows()) / tests_that_err_together;
}

Matrix PatchConditions::averaged(const Matrix& rows) const {
  const Eigen::Map<const Matrix> by_site(rows.data(), tests_.cols(), codimension_ * rows.cols());
  return Matrix(tests_ * by_site).reshaped(tests_.rows() * codimension_, rows.cols());
}

void PatchConditions::measure_sensitivities(const Surface& surface, const ProlongedAnsatz& ansatz, const Matrix& rows) {
  const double step = 1e-5 * std::max(1e-2, surface.germs().cwiseAbs().mean());
  for (Index column = 0; column < surface.germs().cols(); ++column) {
    Matrix moved = surface.germs();
    moved.col(column).array() += step;
    Matrix change = (ansatz.conditions(surface.normals(moved)) - rows) / step;
    keep_finite_rows(change);
    sensitivities_.push_back(std::move(change));
  }
}

void PatchConditions::propagate(const std::vector<Matrix>& germ_errors) {
  errors_.resize(best_.rows(), std::ssize(germ_errors) * best_.cols());
  Index first = 0;
  for (const Matrix& germ_error : germ_errors) {
    const Matrix by_row = germ_error.replicate(codimension_, 1);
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
