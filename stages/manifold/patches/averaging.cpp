#include "manifold/patches/averaging.hpp"

#include <algorithm>

#include "core/numerics/counting.hpp"
#include "core/numerics/dense.hpp"
#include "core/numerics/parallel.hpp"
#include "core/numerics/quantile.hpp"
#include "manifold/patches/regions.hpp"
#include "manifold/patches/surface.hpp"

namespace jetflow {
namespace {

/// Under white noise the tests go past the needed terms. The fit always goes further than they do: then the
/// noise that it holds outweighs, in each test, the terms that it lacks.
AveragingPlan plan_tests(const Patch& patch, Index least_tests) {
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

}  // namespace

std::vector<AveragingPlan> plan_averages(const Atlas& atlas, Index coefficients) {
  constexpr Index fewest_tests = 8;
  // The more sites, the better the error of the derivatives cancels in an average. A few patches can afford many.
  constexpr Index ample_sites = 1024;
  const Index patches = std::ssize(atlas.patches);
  const Index alone = 3 * coefficients / (2 * std::min(atlas.codimension(), atlas.evidence.space.dependent_count()));
  const Index least_tests = std::max(fewest_tests, alone / std::max<Index>(1, patches / 8));
  std::vector<AveragingPlan> plans(patches);
  for_each_index(patches, [&](Index i) {
    AveragingPlan& plan = plans[i] = plan_tests(atlas.patches[i].patch(), least_tests);
    plan.sites = std::max((plan.white ? 6 : 3) * plan.tests.size(), ample_sites / (patches * (1 + atlas.prolongation)));
  });
  return plans;
}

NormalPatch averaging_of(const Atlas& atlas, Index patch, const AveragingPlan& plan, const Vector& factors) {
  const Patch& fitted = atlas.patches[patch].patch();
  const Surface surface(atlas, atlas.patches[patch], plan.sites, plan.margin);
  std::mt19937_64 random(patch);
  NormalPatch result{.region = in_atlas(fitted.region, atlas, patch),
                     .step = 1e-5 * std::max(1e-2, surface.germs().cwiseAbs().mean()),
                     .errors = surface.germ_errors(plan.white ? 32 : 12, random)};
  result.tests = test_functions(plan.tests, surface.sites(), site_weights(surface.sites(), result.errors));

  const NormalBlock unmoved = surface.normals(surface.germs());
  for (Index column = 0; column < surface.germs().cols(); ++column) {
    Matrix germs = surface.germs();
    germs.col(column).array() += result.step;
    NormalBlock& change = result.changes.emplace_back(surface.normals(germs));
    change.points -= unmoved.points;
    change.vectors = (change.vectors - unmoved.vectors) * factors.asDiagonal();
  }
  const FittedPolynomial& polynomial = surface.polynomial();
  if (!plan.white) {
    // The first terms that a fit lacks move many tests at once, and a fit errs in no more ways than it has terms.
    constexpr double tests_that_err_together = 4;
    const auto slope_terms = static_cast<double>(polynomial.basis.size() - 1) / polynomial.basis.variables();
    result.degrees_of_freedom = std::min(static_cast<double>(plan.tests.size()) / tests_that_err_together, slope_terms);
    return result;
  }
  result.degrees_of_freedom = static_cast<double>(plan.tests.size() * atlas.codimension());
  for (const MultiIndex& by : surface.derivatives()) result.modes.push_back(polynomial.modes(surface.sites(), by));
  result.noise = polynomial.amplitudes.row(0);
  result.noise_degrees_of_freedom = static_cast<double>(fitted.expansion.freedom);
  return result;
}

}  // namespace jetflow
