#include "ansatz/data_box.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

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
  const Index last = points.rows() - 1;
  for (Index v = 0; v < points.cols(); ++v) {
    Vector values = points.col(v);
    std::sort(values.data(), values.data() + values.size());
    const Index outer = points.rows() / 100;
    // A narrow pulse on a flat background lies wholly in the outer hundredths.
    const bool is_mostly_flat = values[last - outer] - values[outer] < 1e-3 * (values[last] - values[0]);
    const double low = values[is_mostly_flat ? 0 : outer];
    const double high = values[is_mostly_flat ? last : last - outer];
    ansatz.centre[v] = low / 2 + high / 2;
    if (high > low) {
      ansatz.scale[v] = high / 2 - low / 2;
    } else if (high != 0) {
      ansatz.scale[v] = std::abs(high);
    }
  }
}

}  // namespace jetflow
