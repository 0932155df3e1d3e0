#include "output/report/invariance_map.hpp"

#include <algorithm>
#include <cmath>

#include "core/jets/coefficients.hpp"
#include "core/jets/prolongation.hpp"
#include "core/numerics/dense.hpp"
#include "core/numerics/quantile.hpp"
#include "core/numerics/selection.hpp"
#include "output/report/scatter.hpp"

namespace jetflow {
namespace {

/// Some of the normals, few enough that their part of P is small.
NormalBlock some_normals(const Normals& normals, Index coefficients) {
  constexpr Index most_points = 6000;
  constexpr Index most_entries = 4'000'000;
  const Index count = std::clamp<Index>(most_entries / (normals.codimension * coefficients), 1, most_points);
  if (normals.size <= count) return normals.block(0, normals.size, 0);
  const Index dimension = normals.evidence.space.dimension();
  NormalBlock all{RowMatrix(count, dimension), RowMatrix(count, dimension * normals.codimension)};
  Index filled = 0;
  for (const Index point : evenly_spaced(normals.size, count)) {
    const NormalBlock one = normals.block(point, 1, 0);
    if (one.points.rows() == 0) continue;
    all.points.row(filled) = one.points;
    all.vectors.row(filled++) = one.vectors;
  }
  return {all.points.topRows(filled), all.vectors.topRows(filled)};
}

/// One generator a column, of length 1 in working coefficients.
Matrix working_generators(const Symmetries& symmetries, const WorkingBasis& basis) {
  Matrix user(basis.size(), std::ssize(symmetries.generators));
  for (Index k = 0; k < user.cols(); ++k) user.col(k) = coefficients_of(symmetries.generators[k], symmetries.ansatz);
  return basis.to_working(user).colwise().normalized();
}

}  // namespace

std::string invariance_map(const Symmetries& symmetries, const Normals& normals) {
  const JetSpace& space = normals.evidence.space;
  const WorkingBasis basis(symmetries.ansatz);
  const NormalBlock block = some_normals(normals, basis.size());
  const Index points = block.points.rows();
  if (points == 0 || basis.direction_count() < 2) return {};
  const Matrix rows = ProlongedAnsatz(basis, space).conditions(block).unaryExpr([](double value) {
    return std::isfinite(value) ? value : 0.0;
  });
  const Matrix fields = symmetries.generators.empty() ? Matrix(svd(triangular_factor(rows)).v.rightCols(1))
                                                      : working_generators(symmetries, basis);

  // Normal k of point p is in row k·points + p.
  const auto by_point = [&](const Vector& squares) -> Vector {
    return squares.reshaped(points, normals.codimension).rowwise().sum();
  };
  const Vector typical = by_point(rows.rowwise().squaredNorm()) / basis.size();
  Vector worst = Vector::Zero(points);
  for (const auto& field : fields.colwise()) worst = worst.cwiseMax(by_point((rows * field).cwiseAbs2()));
  constexpr double round_off = 1e-16;
  const Vector failure = (typical.array() > 0).select((worst.array() / typical.array()).sqrt(), 0).max(round_off);

  const PlotAxis scale{"failure", /*is_logarithmic=*/true, quantile(failure, 0.05), failure.maxCoeff()};
  return scatter_plot(sample_for_pictures(block.points, space), {}, failure, scale, /*keeps_highest=*/true)
      .svg("Where invariance fails");
}

}  // namespace jetflow
