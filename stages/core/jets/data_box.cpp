#include "core/jets/data_box.hpp"

#include <cmath>
#include <numbers>

#include "core/numerics/quantile.hpp"

namespace jetflow {

RowMatrix spread_rows(const RowMatrix& points, Index columns) {
  constexpr Index enough = 4096;
  if (points.rows() <= enough) return points.leftCols(columns);
  RowMatrix rows(enough, columns);
  for (Index i = 0; i < enough; ++i) {
    // Unlike a fixed stride, steps of the golden ratio cannot fall in with the period of a grid.
    const double share = std::fmod(static_cast<double>(i) * std::numbers::phi, 1.0);
    rows.row(i) = points.row(static_cast<Index>(share * static_cast<double>(points.rows()))).head(columns);
  }
  return rows;
}

void fit_box(Ansatz& ansatz, const RowMatrix& points) {
  ansatz.centre.assign(points.cols(), 0);
  ansatz.scale.assign(points.cols(), 1);
  if (points.rows() == 0) return;
  constexpr double outer_share = 0.01;
  for (Index v = 0; v < points.cols(); ++v) {
    const Vector values = points.col(v);
    const double inner_range = quantile(values, 1 - outer_share) - quantile(values, outer_share);
    // A narrow pulse on a flat background lies wholly in the outer hundredths.
    const bool is_mostly_flat = inner_range <= 1e-9 * (values.maxCoeff() - values.minCoeff());
    const double low = quantile(values, is_mostly_flat ? 0 : outer_share);
    const double high = quantile(values, is_mostly_flat ? 1 : 1 - outer_share);
    ansatz.centre[v] = low / 2 + high / 2;
    if (high > low) {
      ansatz.scale[v] = high / 2 - low / 2;
    } else if (high != 0) {
      ansatz.scale[v] = std::abs(high);
    }
  }
}

}  // namespace jetflow
