#include "radii.hpp"

#include <jetflow/jet_space.hpp>

#include <Eigen/Eigenvalues>
#include <Eigen/QR>
#include <algorithm>
#include <cmath>

namespace fill_distance {
namespace {

using jetflow::Matrix;

constexpr double growth = 1.2;

/// A stencil is flat while its narrowest tangent direction has less than this share of the spread of its widest.
constexpr double least_roundness = 0.05;

/// How many times as much as evenly spread points at a boundary a stencil may magnify errors.
constexpr double most_magnification = 4;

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

/// On evenly spread points that all lie on one side of the centre, the higher terms of a fit of degree ℓ leave
/// 6 / ℓ(ℓ+1)(ℓ+2) of a linear term unexplained. With the linear terms last, that share ends the diagonal of R.
bool determines_slope(Matrix coordinates, int degree) {
  coordinates.colwise().normalize();
  const std::vector<jetflow::MultiIndex> terms = jetflow::multi_indices(coordinates.cols(), 1, degree);
  Matrix monomials = Matrix::Ones(coordinates.rows(), std::ssize(terms));
  Index column = monomials.cols();
  for (const jetflow::MultiIndex& term : terms) {
    --column;
    for (const int variable : term) monomials.col(column).array() *= coordinates.col(variable).array();
  }
  const Eigen::HouseholderQR<Eigen::Ref<Matrix>> in_place(monomials);
  const double least = 6.0 / (degree * (degree + 1) * (degree + 2)) / most_magnification;
  return (in_place.matrixQR().diagonal().tail(coordinates.cols()).array().abs() >= least).all();
}

bool is_well_posed(const RowMatrix& near, const Fit& fit) {
  const Eigen::SelfAdjointEigenSolver<Matrix> scatter(near.transpose().lazyProduct(near));
  const Eigen::VectorXd spreads = scatter.eigenvalues().tail(fit.dimension);
  if (spreads[0] < least_roundness * least_roundness * spreads[fit.dimension - 1]) return false;
  // Curvature bends the lines of a grid in tangent coordinates, where too few of them can then pass for enough.
  if (!fit.graph_columns.empty()) return determines_slope(near(Eigen::all, fit.graph_columns), fit.degree);
  return determines_slope(near.lazyProduct(scatter.eigenvectors().rightCols(fit.dimension)), fit.degree);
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
  while (radius > 0 && std::isfinite(radius)) {
    const std::vector<Index> others = run.within(centre, radius);
    const Index size = std::ssize(others) + 1;
    if (size >= std::min(std::max(fit.most, fit.fewest), run.size())) break;
    if (size >= fit.fewest && is_well_posed(offsets(run, centre, others), fit)) break;
    radius *= growth;
  }
  return radius;
}

}  // namespace fill_distance
