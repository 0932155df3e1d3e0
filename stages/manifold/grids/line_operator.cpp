#include "manifold/grids/line_operator.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <numeric>

#include "core/numerics/dense.hpp"
#include "core/numerics/parallel.hpp"
#include "core/numerics/sums.hpp"

namespace jetflow {
namespace {

/// Past this, powers of s are too nearly dependent for double precision.
constexpr int highest_exact_degree = 12;

constexpr Index products_per_task = 1 << 18;

/// Some neighbouring nodes, mapped to [−1, 1].
struct Stencil {
  Stencil(const Vector& nodes, Index first, Index width)
      : radius(width > 1 ? (nodes[first + width - 1] - nodes[first]) / 2 : 1),
        places((nodes.segment(first, width).array() - nodes[first]) / radius - 1) {}

  bool is_like(const Stencil& other) const {
    // Even steps differ by the rounding of the coordinates.
    constexpr double rounding = 1e-11;
    return std::abs(radius - other.radius) < rounding * radius &&
           (places - other.places).cwiseAbs().maxCoeff() < rounding;
  }

  double radius;
  Vector places;
};

/// Column j has the least Σ wᵢ²/emphasisᵢ among the weights w with Σ wᵢ·p(xᵢ) = φ(p⁽ʲ⁾) for all polynomials p whose
/// powers of s have the `moments` φ(sᵏ).
Matrix exact_weights(const Stencil& stencil, const Vector& emphasis, const Vector& moments, int highest) {
  const Index size = moments.size();
  Matrix powers(stencil.places.size(), size);
  powers.col(0) = emphasis.cwiseSqrt();
  for (Index k = 1; k < size; ++k) powers.col(k) = powers.col(k - 1).cwiseProduct(stencil.places);
  Matrix wanted = Matrix::Zero(size, highest + 1);
  wanted.col(0) = moments;
  for (int order = 1; order <= highest; ++order) {
    for (Index k = 1; k < size; ++k) wanted(k, order) = static_cast<double>(k) * wanted(k - 1, order - 1);
  }
  // The seminormal equations, with one refinement.
  const Matrix triangle = triangular_factor(powers);
  const auto solve = [&](const Matrix& right) -> Matrix {
    return powers.lazyProduct(solve_upper(triangle, solve_upper_transposed(triangle, right)));
  };
  Matrix weights = solve(wanted);
  weights += solve(wanted - powers.transpose().lazyProduct(weights));
  for (int order = 0; order <= highest; ++order) {
    weights.col(order).array() *= powers.col(0).array() / std::pow(stencil.radius, order);
  }
  return weights;
}

/// Where a row's stencil starts, and which of its nodes the row is about.
struct Placement {
  Index first;
  Index focus;
};

using WeightRule = std::function<Matrix(const Stencil& stencil, Index focus)>;

std::vector<LineOperator> operators_from(const Vector& nodes, Index width, const std::vector<Placement>& rows,
                                         int highest, const WeightRule& rule) {
  std::vector<LineOperator> operators(highest + 1, {{}, RowMatrix(rows.size(), width), nodes.size()});
  Matrix weights;
  Stencil solved(nodes, 0, width);
  for (Index row = 0; row < std::ssize(rows); ++row) {
    const Stencil stencil(nodes, rows[row].first, width);
    if (row == 0 || rows[row].focus != rows[row - 1].focus || !stencil.is_like(solved)) {
      weights = rule(stencil, rows[row].focus);
      solved = stencil;
    }
    for (int order = 0; order <= highest; ++order) {
      operators[order].first.push_back(rows[row].first);
      operators[order].weights.row(row) = weights.col(order);
    }
  }
  return operators;
}

/// A stencil around each stretch of `steps` steps, as central as the ends allow.
std::vector<Placement> central_placements(Index nodes, Index width, Index steps) {
  std::vector<Placement> rows;
  for (Index start = 0; start + steps < nodes; ++start) {
    const Index first = std::clamp<Index>(start - (width - 1 - steps) / 2, 0, nodes - width);
    rows.push_back({first, start - first});
  }
  return rows;
}

/// φ(sᵏ) for the B-spline of unit area: h_k(knots) / C(k + p, p), with h_k the complete symmetric polynomial.
/// For a single knot φ is the value there.
Vector spline_moments(const Vector& knots, Index count) {
  Vector moments = Vector::Unit(count, 0);
  for (const double knot : knots) {
    for (Index k = 1; k < count; ++k) moments[k] += knot * moments[k - 1];
  }
  double binomial = 1;
  for (Index k = 1; k < count; ++k) {
    binomial *= static_cast<double>(k + knots.size() - 1) / static_cast<double>(k);
    moments[k] /= binomial;
  }
  return moments;
}

Index inner_size(const Shape& shape, Index axis) {
  return std::accumulate(shape.begin() + axis + 1, shape.end(), Index{1}, std::multiplies{});
}

/// Splits the rows into stretches of at most `longest` that slide the same weights node by node, as on even steps. Ends
/// with the number of rows.
std::vector<Index> convolution_starts(const LineOperator& line, Index longest) {
  std::vector<Index> starts;
  for (Index row = 0; row < line.rows(); ++row) {
    const bool slides =
        row > 0 && line.first[row] == line.first[row - 1] + 1 && line.weights.row(row) == line.weights.row(row - 1);
    if (!slides || row - starts.back() == longest) starts.push_back(row);
  }
  starts.push_back(line.rows());
  return starts;
}

}  // namespace

Shape shape_of(const Grid& grid) {
  Shape shape;
  for (const Vector& axis : grid.axes) shape.push_back(axis.size());
  return shape;
}

Index node_count(const Shape& shape) { return inner_size(shape, -1); }

Vector coordinate_field(const std::vector<Vector>& axes, Index axis) {
  Index outer = 1;
  Index inner = 1;
  for (Index other = 0; other < std::ssize(axes); ++other) {
    if (other != axis) (other < axis ? outer : inner) *= axes[other].size();
  }
  const Index period = axes[axis].size() * inner;
  Vector field(outer * period);
  for (Index node = 0; node < axes[axis].size(); ++node)
    field.segment(node * inner, inner).setConstant(axes[axis][node]);
  for (Index slab = 1; slab < outer; ++slab) field.segment(slab * period, period) = field.head(period);
  return field;
}

Vector apply(const LineOperator& line, const Eigen::Ref<const Vector>& field, const Shape& shape, Index axis) {
  const Index inner = inner_size(shape, axis);
  const Index outer = field.size() / (inner * line.nodes);
  const std::vector<Index> starts = convolution_starts(line, products_per_task / (inner * line.width()) + 1);
  const Index stretches = std::ssize(starts) - 1;
  Vector result(outer * line.rows() * inner);
  const Index products = std::max<Index>(1, result.size() * line.width());
  for_each_block(outer * stretches, outer * stretches * products_per_task / products + 1, [&](Index first, Index last) {
    for (Index task = first; task < last; ++task) {
      const Index slab = task / stretches;
      const Index row = starts[task % stretches];
      const Index count = (starts[task % stretches + 1] - row) * inner;
      const double* weights = line.weights.row(row).data();
      const double* source = field.data() + (slab * line.nodes + line.first[row]) * inner;
      double* target = &result[(slab * line.rows() + row) * inner];
      if (count == 1) {
        *target = dot_product(weights, source, line.width());
      } else {
        weighted_sum(std::span(weights, line.width()), source, inner, std::span(target, count));
      }
    }
  });
  return result;
}

Vector apply_transposed(const LineOperator& line, const Vector& field, const Shape& shape, Index axis) {
  const Index inner = inner_size(shape, axis);
  const Index outer = field.size() / (inner * line.rows());
  Vector result = Vector::Zero(outer * line.nodes * inner);
  for (Index slab = 0; slab < outer; ++slab) {
    for (Index row = 0; row < line.rows(); ++row) {
      const Index source = (slab * line.rows() + row) * inner;
      const Index target = (slab * line.nodes + line.first[row]) * inner;
      if (inner == 1) {
        result.segment(target, line.width()) += field[source] * line.weights.row(row).transpose();
        continue;
      }
      for (Index k = 0; k < line.width(); ++k) {
        result.segment(target + k * inner, inner) += line.weights(row, k) * field.segment(source, inner);
      }
    }
  }
  return result;
}

LineOperator polynomial_filter(const Vector& nodes, Index width, int degree, int order) {
  width = std::min(width, nodes.size());
  const Index size = std::min<Index>(width, degree + 1);
  const auto rule = [&](const Stencil& stencil, Index focus) {
    // A taper keeps the filter from ringing.
    const Vector distances = (stencil.places.array() - stencil.places[focus]).abs();
    const double reach = distances.maxCoeff() * (1 + 2 / static_cast<double>(width));
    const Vector emphasis = (1 - (distances / reach).array().square()).square();
    return exact_weights(stencil, emphasis, spline_moments(stencil.places.segment(focus, 1), size), order);
  };
  return operators_from(nodes, width, central_placements(nodes.size(), width, 0), order, rule).back();
}

std::vector<LineOperator> bump_averages(const Vector& nodes, Index width, double stride, int power, int highest) {
  width = std::min(width, nodes.size());
  const auto room = static_cast<double>(nodes.size() - width);
  const Index gaps = std::lround(std::min(room, std::ceil(room / stride)));
  std::vector<Placement> rows;
  for (Index k = 0; k <= gaps; ++k) {
    rows.push_back({std::lround(static_cast<double>(k) * room / static_cast<double>(std::max<Index>(gaps, 1))), 0});
  }
  // The window reaches one mean step past its outermost nodes, where it would vanish.
  const double reach = 1 + 2 / static_cast<double>(width - 1);
  Vector moments = Vector::Unit(std::min<Index>(width, highest_exact_degree + 1), 0);
  for (int k = 0; k + 2 < moments.size(); k += 2) {
    moments[k + 2] = moments[k] * reach * reach * (k + 1) / (k + 2 * power + 3);
  }
  const auto rule = [&](const Stencil& stencil, Index /*focus*/) {
    // Each derivative of the window is this emphasis times a polynomial.
    const Vector emphasis = (1 - (stencil.places / reach).array().square()).pow(std::max(2, power - highest));
    return exact_weights(stencil, emphasis, moments, highest);
  };
  return operators_from(nodes, width, rows, highest, rule);
}

std::vector<LineOperator> spline_averages(const Vector& nodes, Index width, int highest) {
  width = std::min(width, nodes.size());
  const auto rule = [&](const Stencil& stencil, Index focus) {
    const Vector moments = spline_moments(stencil.places.segment(focus, highest + 1), width);
    return exact_weights(stencil, Vector::Ones(width), moments, highest);
  };
  return operators_from(nodes, width, central_placements(nodes.size(), width, highest), highest, rule);
}

}  // namespace jetflow
