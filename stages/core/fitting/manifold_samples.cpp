#include "core/fitting/manifold_samples.hpp"

#include "core/numerics/limits.hpp"
#include "jetflow/error.hpp"

namespace jetflow {

void require_matching_sizes(const ManifoldSamples& samples) {
  const Index rows = samples.points.rows();
  const Index columns = samples.points.cols();
  const auto none_or = [](Index count, Index wanted) { return count == 0 || count == wanted; };
  if (samples.scale.size() != columns || !samples.scale.allFinite() || (samples.scale.array() <= 0).any()) {
    throw UserError("the samples need a finite and positive scale for each column");
  }
  if (!none_or(std::ssize(samples.rounding), columns) || !none_or(samples.weights.size(), rows) ||
      !none_or(std::ssize(samples.runs), rows)) {
    throw UserError("the samples' rounding, weights and runs must each be empty, or match their points");
  }
}

void require_chart(const ManifoldSamples& samples) {
  const int dimension = samples.dimension;
  const int chart = samples.chart_columns.value_or(dimension);
  if (dimension < 1 || dimension >= samples.points.cols() || chart < dimension || chart > samples.points.cols()) {
    throw UserError("the samples' dimension must be from 1 to below their number of columns, and within their chart");
  }
  if (samples.run_dimension < 0 || samples.run_dimension > dimension) {
    throw UserError("the samples' run_dimension must be from 0 to their dimension");
  }
}

void require_in_range(const FitSettings& settings) {
  const auto is_within = [](int value, int highest) { return value >= 1 && value <= highest; };
  if (!is_within(settings.derivatives, limits::order + 1) ||
      !is_within(settings.degree.value_or(1), limits::fit_degree) ||
      !is_within(settings.points.value_or(1), limits::stencil_size)) {
    throw UserError("the derivatives, degree and points of a fit must be positive, and within jetflow's limits");
  }
}

}  // namespace jetflow
