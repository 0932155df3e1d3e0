#include "radii.hpp"

#include <jetflow/jet_space.hpp>

#include <Eigen/QR>
#include <algorithm>
#include <cmath>

namespace fill_distance {
namespace {

using jetflow::Matrix;

constexpr double growth = 1.2;

/// On evenly spread points that all lie on one side of the centre, the higher terms of a fit of degree ℓ leave a linear
/// term the root mean square √12 / ℓ(ℓ+1)(ℓ+2) of the radius. A fit is well posed when it leaves this share of that.
constexpr double share_of_one_sided = 0.25;

RowMatrix offsets(const Run& run, Index centre, const std::vector<Index>& others) {
  return run.points()(others, Eigen::all).rowwise() - run.points().row(centre);
}

/// The largest empty ball that has the centre and a neighbour at the ends of a diameter. A point w lies inside the
/// ball with the diameter v when w·w < w·v, and only nearer points can.
double largest_touching_ball(const Run& run, Index centre, Index horizon) {
  const RowMatrix near = offsets(run, centre, run.nearest(centre, horizon));
  const Eigen::VectorXd squares = near.rowwise().squaredNorm();
  for (Index v = near.rows() - 1; v > 0; --v) {
    Index w = 0;
    while (w < v && squares[w] >= near.row(w).dot(near.row(v))) ++w;
    if (w == v) return std::sqrt(squares[v]) / 2;
  }
  return 0;
}

/// Coordinates along `dimension` orthogonal directions, each toward the point that the earlier ones explain least.
Matrix tangent_coordinates(RowMatrix points, int dimension) {
  Matrix coordinates(points.rows(), dimension);
  for (int t = 0; t < dimension; ++t) {
    Index farthest = 0;
    points.rowwise().squaredNorm().maxCoeff(&farthest);
    const Eigen::RowVectorXd direction = points.row(farthest).normalized();
    coordinates.col(t) = points.lazyProduct(direction.transpose());
    points -= coordinates.col(t).lazyProduct(direction);
  }
  return coordinates;
}

bool is_well_posed(const RowMatrix& scaled_offsets, const Fit& fit) {
  const double one_sided = std::sqrt(12.0) / (fit.degree * (fit.degree + 1) * (fit.degree + 2));
  const double least = share_of_one_sided * one_sided * std::sqrt(scaled_offsets.rows());
  const Matrix coordinates = tangent_coordinates(scaled_offsets, fit.dimension);
  if (coordinates.colwise().norm().minCoeff() < least) return false;

  // With the linear terms last, the end of R's diagonal is what the others leave of them.
  const std::vector<jetflow::MultiIndex> terms = jetflow::multi_indices(fit.dimension, 1, fit.degree);
  if (scaled_offsets.rows() < std::ssize(terms)) return false;
  Matrix monomials = Matrix::Ones(coordinates.rows(), std::ssize(terms));
  Index column = monomials.cols();
  for (const jetflow::MultiIndex& term : terms) {
    --column;
    for (const int variable : term) monomials.col(column).array() *= coordinates.col(variable).array();
  }
  const Eigen::HouseholderQR<Eigen::Ref<Matrix>> in_place(monomials);
  return in_place.matrixQR().diagonal().tail(fit.dimension).cwiseAbs().minCoeff() >= least;
}

}  // namespace

std::vector<double> local_fill_distances(const Run& run, Index horizon) {
  std::vector<double> touching(run.size());
  run.for_each_point([&](Index point) { touching[point] = largest_touching_ball(run, point, horizon); });
  // Only the rim of a cluster touches the gap around it, so each ball counts for all points as near as its radius.
  std::vector<double> nearby = touching;
  for (Index point = 0; point < run.size(); ++point) {
    for (const Index other : run.within(point, touching[point]))
      nearby[other] = std::max(nearby[other], touching[point]);
  }
  return nearby;
}

double well_posed_radius(const Run& run, Index centre, double radius, const Fit& fit) {
  // A radius of zero, among repeated points, cannot grow.
  for (; radius > 0 && std::isfinite(radius); radius *= growth) {
    const std::vector<Index> others = run.within(centre, radius);
    const Index size = std::ssize(others) + 1;
    if (size >= std::min(std::max(fit.most, fit.fewest), run.size())) break;
    if (size >= fit.fewest && is_well_posed(offsets(run, centre, others) / radius, fit)) break;
  }
  return radius;
}

}  // namespace fill_distance
