#include "uses/collapse/spline.hpp"

#include <algorithm>
#include <cmath>

namespace jetflow::scaling {

Vector SplineRows::combined(const SplineBand& basis, const Vector& coefficients) const {
  Vector padded = Vector::Zero(size + spline_order);
  padded.head(size) = coefficients.head(size);
  Vector sums(basis.rows());
  for (Index row = 0; row < basis.rows(); ++row)
    sums[row] = basis.row(row).dot(padded.segment<spline_order>(first[row]));
  return sums;
}

Spline::Spline(Vector points, Index size)
    : size_(size), degree_(std::min<Index>(size, spline_order) - 1), knots_(Vector::Zero(size + degree_ + 1)) {
  if (degree_ == 0) return;
  std::sort(points.data(), points.data() + points.size());
  const Index last = points.size() - 1;
  const auto pieces = static_cast<double>(size_ - degree_);
  for (Index k = 0; k < knots_.size(); ++k) {
    const double share = std::clamp(static_cast<double>(k - degree_) / pieces, 0.0, 1.0);
    const double place = share * static_cast<double>(last);
    const auto below = static_cast<Index>(place);
    const double quantile = std::lerp(points[below], points[std::min(below + 1, last)], place - std::floor(place));
    // A little of the even spacing keeps the knots apart where many points coincide.
    knots_[k] = std::lerp(quantile, std::lerp(points[0], points[last], share), 0.01);
  }
  inverse_spans_.setZero(degree_ + 1, knots_.size());
  for (Index d = 1; d <= degree_; ++d) {
    for (Index i = 0; i + d < knots_.size(); ++i) {
      if (knots_[i + d] > knots_[i]) inverse_spans_(d, i) = 1 / (knots_[i + d] - knots_[i]);
    }
  }
}

SplineRows Spline::at(const Vector& points) const {
  SplineRows rows{size_, std::vector<Index>(points.size()), SplineBand::Zero(points.size(), spline_order),
                  SplineBand::Zero(points.size(), spline_order)};
  rows.values.col(0).setOnes();
  if (degree_ == 0) return rows;
  const double* const inner = knots_.data() + degree_ + 1;
  for (Index row = 0; row < points.size(); ++row) {
    const double z = points[row];
    rows.first[row] = std::upper_bound(inner, knots_.data() + size_, z) - inner;
    double* const values = &rows.values(row, 0);
    double* const slopes = &rows.slopes(row, 0);
// The Cox–de Boor recurrence: each spline of degree d − 1 is shared out between two of degree d.
#pragma GCC unroll 5
    for (Index d = 1; d < spline_order; ++d) {
      if (d > degree_) break;
      const Index lowest = rows.first[row] + degree_ - d + 1;
      double carried = 0;
#pragma GCC unroll 5
      for (Index k = 0; k < d; ++k) {
        const double part = values[k] * inverse_spans_(d, lowest + k);
        values[k] = carried + (knots_[lowest + k + d] - z) * part;
        carried = (z - knots_[lowest + k]) * part;
        if (d < degree_) continue;
        slopes[k] -= static_cast<double>(d) * part;
        slopes[k + 1] = static_cast<double>(d) * part;
      }
      values[d] = carried;
    }
  }
  return rows;
}

}  // namespace jetflow::scaling
