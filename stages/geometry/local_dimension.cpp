#include "geometry/local_dimension.hpp"

#include <algorithm>
#include <numeric>
#include <vector>

#include "geometry/fit_plan.hpp"
#include "geometry/fit_size.hpp"
#include "numerics/dense.hpp"
#include "numerics/neighbor_search.hpp"
#include "numerics/parallel.hpp"

namespace jetflow {
namespace {

constexpr Index dimension_probes = 101;

/// As wide as the stencils of the normals usually are: what matters is the dimension that those will see.
constexpr int narrowest_probe = 40;

/// A surface fits when it misses the points by less than this share of their spread.
constexpr double surface_misfit = 1e-3;

/// Sheets that come close look thicker than they are, but nothing looks thinner, so a minority of fits decides.
constexpr double deciding_share = 0.15;

bool surface_fits(const Matrix& offsets, const FitPlan& plan) {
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
  const Matrix heights = local.leftCols(local.cols() - dimension);
  return (monomials * least_squares(monomials, heights) - heights).norm() < surface_misfit * offsets.norm();
}

}  // namespace

std::optional<int> local_dimension(const RowMatrix& points, int lowest, int highest) {
  const NeighborSearch search(points);
  const Index probes = std::min(dimension_probes, points.rows());
  for (int dimension = lowest; dimension <= highest; ++dimension) {
    const int degree = dimension <= 5 ? 3 : 2;
    const Index count = std::max(narrowest_probe, ample_points(dimension, degree));
    if (count > points.rows()) break;
    const FitPlan plan(dimension, degree);
    std::vector<int> fits(probes);
    for_each_index(probes, [&](Index probe) {
      const auto centre = points.row(probe * points.rows() / probes);
      const std::vector<Neighbor> near = search.nearest(centre, count);
      Matrix offsets(count, points.cols());
      for (Index j = 0; j < count; ++j) offsets.row(j) = points.row(near[j].row) - centre;
      fits[probe] = static_cast<int>(surface_fits(offsets, plan));
    });
    if (std::reduce(fits.begin(), fits.end()) >= deciding_share * probes) return dimension;
  }
  return std::nullopt;
}

}  // namespace jetflow
