#pragma once

#include <vector>

#include "jetflow/matrix.hpp"

namespace jetflow::scaling {

/// How many quintic B-splines are not zero at one point.
inline constexpr Index spline_order = 6;
using SplineBand = Eigen::Matrix<double, Eigen::Dynamic, spline_order, Eigen::RowMajor>;

/// The B-splines that are not zero at each of some points: those numbered from `first` on. A smaller basis is padded
/// with zeros, so that the loops over a row have a fixed length.
struct SplineRows {
  Index size = 1;  ///< Of the whole basis.
  std::vector<Index> first;
  SplineBand values;
  SplineBand slopes;

  Vector curve(const Vector& coefficients) const { return combined(values, coefficients); }
  Vector slope(const Vector& coefficients) const { return combined(slopes, coefficients); }

 private:
  Vector combined(const SplineBand& basis, const Vector& coefficients) const;
};

/// A basis of `size` quintic B-splines, or of all polynomials of a lower degree if there are fewer than six.
class Spline {
 public:
  /// Each piece holds about as many of the `points`.
  Spline(Vector points, Index size);

  /// The end pieces go on beyond the knots.
  SplineRows at(const Vector& points) const;

 private:
  Index size_;
  Index degree_;
  Vector knots_;
  RowMatrix inverse_spans_;  ///< (d, i) is 1 / (knot(i + d) − knot(i)).
};

}  // namespace jetflow::scaling
