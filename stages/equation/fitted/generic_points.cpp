#include "equation/fitted/generic_points.hpp"

#include <algorithm>
#include <cmath>

#include "equation/fitted/statistics.hpp"

namespace jetflow {
namespace {

/// A derivative vanishes if it is this small a part of its natural size, or the second part and within its error.
constexpr double surely_vanishing = 1e-7;
constexpr double vanishing_within_error = 0.03;

/// The middles of windows, drawn by their weight in a least-squares fit.
std::vector<Index> weighty_points(const SampledJets& jets, Index count) {
  Vector weights(jets.windows.size());
  for (Index k = 0; k < weights.size(); ++k) weights[k] = std::pow(std::ranges::max(jets.windows[k].weights), 2);
  std::vector<Index> points = draw_by_weight(weights, count);
  for (Index& point : points) point = jets.windows[point].points[jets.windows[point].points.size() / 2];
  return points;
}

}  // namespace

GenericPoints generic_points(const SampledJets& jets, Index count) {
  const std::vector<Index> drawn = weighty_points(jets, count);
  const int n = jets.space.independent_count();
  const std::vector<Derivative> derivatives = jets.space.derivatives();
  const int dimension = jets.space.dimension();
  GenericPoints generic{RowMatrix(count, dimension), Vector(dimension), Vector::Ones(dimension)};
  for (int column = 0; column < dimension; ++column) {
    const Vector values = jets.points.col(column)(drawn);
    const double size = root_mean_square(values);
    const double spread = standard_deviation(values);
    double wanted = spread > 1e-12 * size ? spread : size;
    if (column >= n + jets.space.dependent_count()) {
      double natural = generic.scale[n + derivatives[column - n].dependent];
      for (const int axis : derivatives[column - n].by) natural /= 2 * generic.scale[axis];
      const double error = root_mean_square(jets.disturbed.col(column)(drawn) - values);
      const bool vanishes = size < std::clamp(3 * error, surely_vanishing * natural, vanishing_within_error * natural);
      if (vanishes) generic.remnant[column] = size / natural;
      // That a derivative is constant is a relation, so these points must not share it.
      wanted = vanishes ? natural : std::max(spread, size / 2);
    }
    generic.scale[column] = wanted > 0 ? wanted : 1;
    const double missing = std::sqrt(std::max(0.0, std::pow(generic.scale[column], 2) - spread * spread));
    const Vector jitter = Vector::LinSpaced(count, -1.7, 1.7)(random_order(count, dimension + column));
    generic.points.col(column) = values(random_order(count, column)) + missing * jitter;
  }
  return generic;
}

}  // namespace jetflow
