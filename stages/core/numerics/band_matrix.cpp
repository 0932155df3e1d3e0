#include "core/numerics/band_matrix.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "core/numerics/sums.hpp"

namespace jetflow {

BandMatrix BandMatrix::cholesky_factor(const Vector& added) const {
  const Index width = below();
  const double round_off = 16 * std::numeric_limits<double>::epsilon() * static_cast<double>(width + 1);
  BandMatrix factor = *this;
  RowMatrix& l = factor.bands_;
  for (Index row = 0; row < size(); ++row) {
    const Index start = std::max<Index>(0, width - row);
    for (Index k = start; k < width; ++k) {
      const Index earlier_row = row - width + k;
      const Index shared = k - start;
      const double known = dot_product(&l(row, start), &l(earlier_row, width - shared), shared);
      l(row, k) = (l(row, k) - known) / l(earlier_row, width);
    }
    const double whole = l(row, width) + added[row];
    const double least = round_off * whole + std::numeric_limits<double>::min();
    l(row, width) = std::sqrt(std::max(0.0, whole - l.row(row).head(width).squaredNorm()) + least);
  }
  return factor;
}

RowMatrix BandMatrix::solve(RowMatrix right) const {
  Eigen::RowVectorXd known(right.cols());
  for (Index row = 0; row < size(); ++row) {
    const Index count = std::min(row, below());
    weighted_sum(std::span(&bands_(row, below() - count), count), right.row(row - count).data(), right.cols(),
                 std::span(known.data(), known.size()));
    right.row(row) = (right.row(row) - known) / bands_(row, below());
  }
  return right;
}

Vector BandMatrix::solve_transposed(Vector right) const {
  for (Index row = size() - 1; row >= 0; --row) {
    const Index count = std::min(row, below());
    right[row] /= bands_(row, below());
    right.segment(row - count, count) -= right[row] * bands_.row(row).segment(below() - count, count).transpose();
  }
  return right;
}

}  // namespace jetflow
