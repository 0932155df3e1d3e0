// Linear operators along one axis of a grid: smoothing, differences and window averages are all of this kind.
#pragma once

#include <vector>

#include "jetflow/sampled_jets.hpp"

namespace jetflow {

/// A band matrix whose row i holds `weights.row(i)` from column `first[i]` on.
struct LineOperator {
  std::vector<Index> first;
  RowMatrix weights;
  Index nodes = 0;  ///< Its columns.

  Index rows() const { return weights.rows(); }
  Index width() const { return weights.cols(); }
};

/// The number of nodes on each axis.
using Shape = std::vector<Index>;

Shape shape_of(const Grid& grid);
Index node_count(const Shape& shape);

/// The value of one independent variable at every node.
Vector coordinate_field(const std::vector<Vector>& axes, Index axis);

/// Applies the operator, or its transpose, along one axis of a field. Only the lengths of the later axes matter.
Vector apply(const LineOperator& line, const Eigen::Ref<const Vector>& field, const Shape& shape, Index axis);
Vector apply_transposed(const LineOperator& line, const Vector& field, const Shape& shape, Index axis);

/// Savitzky–Golay: the derivative `order` at each node of the polynomial that fits the nearest `width` nodes.
LineOperator polynomial_filter(const Vector& nodes, Index width, int degree, int order);

/// For each order up to `highest`, the averages of that derivative under windows (1 − s²)^power on `width` nodes.
/// They are exact for polynomials of a high degree, and tend to (−∂)^order of the window as the nodes grow dense.
std::vector<LineOperator> bump_averages(const Vector& nodes, Index width, double stride, int power, int highest);

/// The same under the B-splines on `highest` + 1 neighbouring nodes, by interpolation on `width` nodes. The average
/// of the derivative `highest` is then a divided difference, and that of order 0 an Adams or Numerov quadrature.
std::vector<LineOperator> spline_averages(const Vector& nodes, Index width, int highest);

}  // namespace jetflow
