#include "equation/fitted/line_filter.hpp"

#include <algorithm>
#include <cmath>

namespace jetflow {
namespace {

/// Builds the polynomials p_k that are orthonormal on the nodes by Arnoldi's process, s·p_k = Σ h_j p_j, and carries
/// their derivatives at s = 0 along: (s·p)^(q) = q·p^(q−1). Then f^(q)(0) ≈ Σ_k ⟨f, p_k⟩ p_k^(q)(0).
Matrix derivative_weights(const Vector& offsets, int degree, int order) {
  const Index count = offsets.size();
  const double radius = offsets.cwiseAbs().maxCoeff();
  const Vector s = offsets / radius;
  // Without a taper the filter's sharp ends would let fast noise into the high derivatives.
  const Vector taper = 1 - Vector::LinSpaced(count + 2, -1, 1).segment(1, count).array().square();

  Matrix values(count, degree + 1);
  Matrix slopes = Matrix::Zero(order + 1, degree + 1);
  values.col(0) = taper.normalized();
  slopes(0, 0) = 1 / taper.norm();
  for (int k = 1; k <= degree; ++k) {
    values.col(k) = s.cwiseProduct(values.col(k - 1));
    for (int q = 1; q <= order; ++q) slopes(q, k) = q * slopes(q - 1, k - 1);
    for (int sweep = 0; sweep < 2; ++sweep) {
      const Vector overlap = values.leftCols(k).transpose() * values.col(k);
      values.col(k) -= values.leftCols(k) * overlap;
      slopes.col(k) -= slopes.leftCols(k) * overlap;
    }
    const double length = values.col(k).norm();
    values.col(k) /= length;
    slopes.col(k) /= length;
  }
  Matrix weights = values * slopes.transpose();
  for (int q = 0; q <= order; ++q) weights.col(q).array() *= taper.array() / std::pow(radius, q);
  return weights;
}

}  // namespace

std::vector<LineStencil> line_stencils(const GridAxis& axis, const std::vector<Index>& positions, FilterSize size,
                                       int order) {
  const Index count = 2 * size.half_width + 1;
  std::vector<LineStencil> stencils;
  Index last_centre = -1;
  for (const Index position : positions) {
    const Index first = std::clamp(position - size.half_width, Index{0}, axis.size() - count);
    const Index centre = position - first;
    if (axis.even && centre == last_centre) {
      stencils.push_back({first, stencils.back().weights});
      continue;
    }
    // Differences of the nodes would carry the round-off of a large offset.
    const Vector offsets = axis.even ? Vector(Vector::LinSpaced(count, -centre, count - 1 - centre) * axis.mean_step())
                                     : Vector(axis.nodes.segment(first, count).array() - axis.nodes[position]);
    stencils.push_back({first, derivative_weights(offsets, size.degree, order)});
    last_centre = centre;
  }
  return stencils;
}

}  // namespace jetflow
