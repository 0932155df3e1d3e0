#include "manifold/stencils/local_dimension.hpp"

#include <algorithm>
#include <utility>
#include <vector>

#include "core/numerics/dense.hpp"
#include "core/numerics/parallel.hpp"
#include "jetflow/neighbor_search.hpp"
#include "manifold/stencils/fit_plan.hpp"
#include "manifold/stencils/fit_size.hpp"

namespace jetflow {
namespace {

constexpr Index dimension_probes = 101;

/// As wide as the stencils of the normals usually are: what matters is the dimension that those will see.
constexpr int narrowest_probe = 40;

bool surface_fits(const Matrix& offsets, const FitPlan& plan, double misfit) {
  const Index dimension = plan.dimension;
  const Matrix local = offsets * symmetric_eigen(offsets.transpose() * offsets).vectors;
  Matrix monomials(local.rows(), plan.terms);
  monomials.rightCols(dimension) = local.rightCols(dimension).colwise().normalized();
  if (!monomials.rightCols(dimension).allFinite()) return false;
  for (const FitPlan::Chain& chain : plan.chains) {
    Index previous = chain.start;
    for (const Index term : chain.terms) {
      monomials.col(term) = monomials.col(previous).cwiseProduct(monomials.col(chain.factor));
      previous = term;
    }
  }
  const Index normals = local.cols() - dimension;
  Matrix system(local.rows(), plan.terms + normals);
  system << monomials, local.leftCols(normals);
  const Matrix r = triangular_factor(system);
  const double least_pivot = r.diagonal().segment(plan.terms - dimension, dimension).cwiseAbs2().minCoeff();
  return least_pivot > plan.least_linear_share &&
         r.bottomRightCorner(normals, normals).norm() < misfit * offsets.norm();
}

/// The share of some probes at which a surface of this dimension fits.
double fitting_share(const NeighborSearch& search, int dimension, double misfit) {
  const RowMatrix& points = search.points();
  const int degree = dimension <= 5 ? 3 : 2;
  const Index count = std::max(narrowest_probe, ample_points(dimension, degree));
  if (count > points.rows()) return 0;
  const FitPlan plan(dimension, degree);
  Vector fits(dimension_probes);
  for_each_index(dimension_probes, [&](Index probe) {
    const auto centre = points.row(probe * points.rows() / dimension_probes);
    const std::vector<Neighbor> near = search.nearest(centre, count);
    Matrix offsets(count, points.cols());
    for (Index j = 0; j < count; ++j) offsets.row(j) = points.row(near[j].row) - centre;
    fits[probe] = surface_fits(offsets, plan, misfit) ? 1 : 0;
  });
  return fits.mean();
}

}  // namespace

std::optional<int> local_dimension(RowMatrix points, int lowest, int highest, double misfit) {
  const NeighborSearch search(std::move(points));
  std::optional<int> best;
  double best_share = 0;
  // Sheets that come close look thicker than they are, so a higher dimension has to do twice as well as a lower.
  for (int dimension = lowest; dimension <= highest && 2 * best_share < 1; ++dimension) {
    if (const double share = fitting_share(search, dimension, misfit); share > 2 * best_share) {
      best = dimension;
      best_share = share;
    }
  }
  return best;
}

}  // namespace jetflow
