#include "equation/fitted/tensor_grid.hpp"

#include <algorithm>
#include <limits>
#include <unordered_set>

namespace jetflow {
namespace {

/// The distinct values of a column, ascending. None if there are more than `most`.
Vector distinct_values(const PointCloud& cloud, const std::vector<Index>& rows, int column, Index most) {
  std::unordered_set<double> seen;
  for (const Index row : rows) {
    seen.insert(cloud.points(row, column));
    if (std::ssize(seen) > most) return {};
  }
  Vector values(seen.size());
  std::ranges::copy(seen, values.data());
  std::sort(values.data(), values.data() + values.size());
  return values;
}

/// Nodes that were equally spaced before they were rounded for the file get their exact places back.
GridAxis axis_through(const Vector& nodes, const Rounding& rounding) {
  GridAxis axis{nodes};
  if (nodes.size() < 2) return axis;
  const Vector even = Vector::LinSpaced(nodes.size(), nodes[0], nodes[nodes.size() - 1]);
  const double stored = std::max(rounding.absolute, rounding.relative * nodes.cwiseAbs().maxCoeff());
  const double tolerance = std::clamp(2 * stored, 1e-4 * axis.mean_step(), 0.1 * axis.mean_step());
  return (nodes - even).cwiseAbs().maxCoeff() <= tolerance ? GridAxis{even, true} : axis;
}

}  // namespace

Index TensorGrid::shortest_axis() const {
  Index shortest = std::numeric_limits<Index>::max();
  for (const GridAxis& axis : axes) shortest = std::min(shortest, axis.size());
  return shortest;
}

std::optional<TensorGrid> as_tensor_grid(const PointCloud& cloud, const std::vector<Index>& rows) {
  const int n = cloud.space.independent_count();
  const int m = cloud.space.dependent_count();
  std::vector<Vector> nodes;
  Index size = 1;
  for (int axis = 0; axis < n; ++axis) {
    nodes.push_back(distinct_values(cloud, rows, axis, std::ssize(rows) / size));
    size *= nodes.back().size();
    if (size == 0) return std::nullopt;
  }

  TensorGrid grid{{}, Matrix::Zero(size, m)};
  Vector visits = Vector::Zero(size);
  for (const Index row : rows) {
    Index place = 0;
    for (int axis = 0; axis < n; ++axis) {
      const double* first = nodes[axis].data();
      const Index length = nodes[axis].size();
      place = place * length + (std::lower_bound(first, first + length, cloud.points(row, axis)) - first);
    }
    grid.fields.row(place) += cloud.points.row(row).segment(n, m);
    ++visits[place];
  }
  if (visits.minCoeff() == 0) return std::nullopt;
  grid.fields.array().colwise() /= visits.array();
  for (int axis = 0; axis < n; ++axis) {
    grid.axes.push_back(axis_through(nodes[axis], cloud.rounding.empty() ? Rounding{} : cloud.rounding[axis]));
  }
  return grid;
}

}  // namespace jetflow
