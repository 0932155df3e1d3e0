#include "manifold/grids/resampling.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "core/numerics/counting.hpp"
#include "core/numerics/dense.hpp"
#include "core/numerics/parallel.hpp"
#include "jetflow/neighbor_search.hpp"
#include "manifold/grids/line_operator.hpp"

namespace jetflow {
namespace {

/// A fit costs the square of its coefficients for each point, at each of thousands of nodes.
constexpr int most_coefficients = 36;
constexpr Index points_per_coefficient = 3;

/// A fitted value that is noisier than a sample lies outside the samples.
constexpr double largest_leverage = 1;

/// The monomials up to a degree. Each is an earlier one times a variable.
class Monomials {
 public:
  Monomials(int variables, int degree) {
    const std::vector<MultiIndex> indices = multi_indices(variables, 0, degree);
    for (auto index = indices.begin() + 1; index != indices.end(); ++index) {
      const MultiIndex lower(index->begin(), index->end() - 1);
      factors_.emplace_back(std::ranges::find(indices, lower) - indices.begin(), index->back());
    }
  }

  Index size() const { return std::ssize(factors_) + 1; }

  Matrix times(const Vector& weights, const Matrix& places) const {
    Matrix table(places.rows(), size());
    table.col(0) = weights;
    for (Index k = 1; k < size(); ++k) {
      table.col(k) = table.col(factors_[k - 1].first).cwiseProduct(places.col(factors_[k - 1].second));
    }
    return table;
  }

 private:
  std::vector<std::pair<Index, Index>> factors_;
};

int highest_degree(int variables, Index samples) {
  const Index room = std::min<Index>(most_coefficients, samples / points_per_coefficient);
  int degree = 1;
  while (degree < 8 && monomial_count(variables, degree + 1) <= room) ++degree;
  return degree;
}

}  // namespace

void resample(const Samples& samples, const std::vector<Index>& nodes, const LocalFitSize& size, Grid& grid) {
  const auto dimension = static_cast<int>(grid.axes.size());
  RowMatrix places = samples.places;
  RowMatrix targets(nodes.size(), dimension);
  for (int axis = 0; axis < dimension; ++axis) {
    const Vector& line = grid.axes[axis];
    const double step = (line[line.size() - 1] - line[0]) / static_cast<double>(line.size() - 1);
    places.col(axis) = (places.col(axis).array() - line[0]) / step;
    targets.col(axis) = (coordinate_field(grid.axes, axis)(nodes).array() - line[0]) / step;
  }
  const NeighborSearch search(std::move(places));
  const Monomials monomials(dimension, size.degree.value_or(highest_degree(dimension, samples.places.rows())));
  const double samples_per_node = static_cast<double>(samples.places.rows()) / static_cast<double>(grid.values.rows());
  const Index wanted = size.points.value_or(
      std::max(points_per_coefficient * monomials.size(), std::lround(std::pow(2, dimension) * samples_per_node)));

  for_each_index(std::ssize(nodes), [&](Index k) {
    const std::vector<Neighbor> neighbors = search.nearest(targets.row(k), wanted);
    std::vector<Index> rows(neighbors.size());
    std::ranges::transform(neighbors, rows.begin(), &Neighbor::row);
    const double reach = 1.1 * std::sqrt(neighbors.back().squared_distance);
    const Matrix offsets = (search.points()(rows, Eigen::all).rowwise() - targets.row(k)) / reach;
    const Vector taper = 1 - offsets.rowwise().squaredNorm().array();
    const Matrix design = monomials.times(taper, offsets);
    const Matrix values = taper.asDiagonal() * samples.values(rows, Eigen::all);
    const Matrix triangle = cholesky_factor(design.transpose() * design);
    grid.values.row(nodes[k]) = samples.values.row(rows.front());
    grid.variances.row(nodes[k]).setConstant(std::numeric_limits<double>::infinity());
    if (triangle.size() == 0 || design.rows() <= design.cols()) return;
    const auto solve = [&](const Matrix& right) {
      return solve_upper(triangle, solve_upper_transposed(triangle, right));
    };
    const Vector weights = taper.cwiseProduct(design * solve(Vector::Unit(design.cols(), 0)));
    if (weights.squaredNorm() > largest_leverage) return;
    Matrix coefficients = solve(design.transpose() * values);
    coefficients += solve(design.transpose() * (values - design * coefficients));
    grid.values.row(nodes[k]) = coefficients.row(0);
    // Neighbouring nodes share their noise. This is the variance of white noise with the same averages.
    const double freedom =
        taper.squaredNorm() * (1 - static_cast<double>(design.cols()) / static_cast<double>(design.rows()));
    grid.variances.row(nodes[k]) = (values - design * coefficients).colwise().squaredNorm() / freedom *
                                   std::max(weights.squaredNorm(), 1 / samples_per_node);
  });
}

}  // namespace jetflow
