#include "equation/fitted/generic_points.hpp"

#include <algorithm>
#include <cmath>
#include <random>

namespace jetflow {
namespace {

constexpr Index generic_count = 1024;

/// Each value moves by this share of the way to that of another sample. A fitted law is not trusted far from the data.
constexpr double mixing = 0.2;

/// The same on every platform, which the standard's distributions are not.
class UniformNumbers {
 public:
  double operator()() { return static_cast<double>(engine_() >> 11U) * 0x1p-53; }
  Index below(Index count) { return static_cast<Index>((*this)() * static_cast<double>(count)); }
  double centred() { return std::sqrt(12.0) * ((*this)() - 0.5); }

 private:
  std::mt19937_64 engine_{generic_count};  // NOLINT(cert-msc32-c, cert-msc51-cpp): results must be repeatable.
};

RowMatrix drawn_samples(const SampledJets& solutions, const JetSpace& space, UniformNumbers& random) {
  const int axes = space.independent_count();
  const int measured = solutions.space.dependent_count();
  RowMatrix samples(generic_count, axes + space.dependent_count());
  for (auto sample : samples.rowwise()) {
    const Grid& grid = solutions.grids[random.below(std::ssize(solutions.grids))];
    for (int axis = 0; axis < axes; ++axis)
      sample[axis] = std::lerp(grid.axes[axis].minCoeff(), grid.axes[axis].maxCoeff(), random());
    Index node = random.below(grid.values.rows());
    for (Index step = 0; step < grid.values.rows() && !grid.variances.row(node).allFinite(); ++step)
      node = (node + 1) % grid.values.rows();
    sample.segment(axes, measured) = grid.values.row(node);
    for (int k = measured; k < space.dependent_count(); ++k) {
      sample[axes + k] =
          grid.parameters[std::ranges::find(solutions.parameters, space.dependent[k]) - solutions.parameters.begin()];
    }
  }
  return samples;
}

}  // namespace

RowMatrix generic_points(const SampledJets& solutions, const JetSpace& space) {
  UniformNumbers random;
  const RowMatrix samples = drawn_samples(solutions, space, random);
  const int axes = space.independent_count();
  RowMatrix points(generic_count, space.dimension());
  points.leftCols(axes) = samples.leftCols(axes);
  Vector spreads(space.dependent_count());
  for (Index variable = 0; variable < spreads.size(); ++variable) {
    const Vector values = samples.col(axes + variable);
    const bool is_constant = values.maxCoeff() == values.minCoeff();
    const double size = values[0] == 0 ? 1 : std::abs(values[0]);
    spreads[variable] = is_constant ? size : std::sqrt((values.array() - values.mean()).square().mean());
    for (Index row = 0; row < generic_count; ++row) {
      const double other =
          is_constant ? values[0] + spreads[variable] * random.centred() : values[random.below(generic_count)];
      points(row, axes + variable) = std::lerp(values[row], other, 2 * mixing * random());
    }
  }
  for (const Derivative& derivative : space.derivatives()) {
    double size = spreads[derivative.dependent];
    for (const int axis : derivative.by) {
      const Vector& nodes = solutions.grids.front().axes[axis];
      size /= solutions.correlation_length[axis] * (nodes.maxCoeff() - nodes.minCoeff()) /
              static_cast<double>(nodes.size());
    }
    if (!derivative.by.empty())
      std::ranges::generate(points.col(space.column(derivative)), [&] { return size * random.centred(); });
  }
  return points;
}

}  // namespace jetflow
