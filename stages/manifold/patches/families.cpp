#include "manifold/patches/families.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "core/numerics/limits.hpp"
#include "jetflow/error.hpp"
#include "manifold/patches/cover.hpp"
#include "manifold/patches/dimension.hpp"

namespace jetflow {
namespace {

/// No sample of a usable size fills more dimensions, or gives higher derivatives well enough.
constexpr int most_filled_dimensions = 8;
constexpr int highest_tried_order = 4;

using DimensionTest = bool (*)(const Samples&);

/// Sets the samples to the lowest dimension in a range that passes the test.
bool find_dimension(Samples& samples, int lowest, int highest, DimensionTest fits) {
  for (samples.dimension = lowest; samples.dimension <= std::min(highest, most_filled_dimensions);
       ++samples.dimension) {
    if (fits(samples)) return true;
  }
  return false;
}

Atlas atlas_over_charts(const Samples& samples, Evidence evidence, const AtlasRequest& request) {
  return {std::move(evidence), cover(samples, all_rows(samples), {.degree = request.degree, .points = request.points}),
          samples.dimension};
}

struct FilledJets {
  Samples samples;
  int order = 0;
};

/// The pooled jets of the lowest order that are a graph over those of the order below.
std::optional<FilledJets> closed_jets(const PointCloud& cloud, const RunFits& runs, const Vector& scale,
                                      DimensionTest fits) {
  const int n = cloud.space.independent_count();
  std::optional<FilledJets> as_stated;
  for (int order = 1; order <= highest_tried_order && n + order <= most_filled_dimensions; ++order) {
    const JetSpace space = cloud.space.with_order(order);
    if (space.dimension() > limits::jet_dimension) break;
    Samples samples = pooled_jets(runs, space, scale);
    if (samples.runs.empty()) break;
    const int below = space.with_order(order - 1).dimension();
    samples.chart_columns = below;
    // Each order that did not close added a dimension at least.
    const int lowest = cloud.dimension.value_or(order == 1 ? n : n + order);
    if (find_dimension(samples, lowest, std::min(below, cloud.dimension.value_or(below)), fits)) {
      return FilledJets{std::move(samples), order};
    }
    samples.dimension = lowest;
    if (cloud.dimension && lowest <= below && !as_stated) as_stated = {std::move(samples), order};
  }
  return as_stated;
}

/// The same family at the order that the user asked for.
Samples jets_at_order(const FilledJets& closed, const RunFits& runs, const JetSpace& space, const Vector& scale) {
  Samples samples = pooled_jets(runs, space, scale);
  if (samples.runs.empty()) throw UserError(fmt::format("the runs are too short for jets of order {}", space.order));
  samples.dimension = closed.samples.dimension;
  samples.chart_columns = closed.samples.chart_columns;
  if (space.order > closed.order) return samples;
  samples.chart_columns = space.dimension();
  const int highest = std::min(closed.samples.dimension, space.dimension() - 1);
  if (find_dimension(samples, space.independent_count() + 1, highest, fits_dimension)) return samples;
  throw UserError(
      fmt::format("the runs fill the jet space of order {}, so every field would be a symmetry; use --order {}",
                  space.order, closed.order));
}

}  // namespace

std::optional<Atlas> pooled_atlas(const PointCloud& cloud, const RunFits& runs, const AtlasRequest& request) {
  const Vector scale = spread_of(cloud.points);
  std::optional<FilledJets> jets = closed_jets(cloud, runs, scale, fits_dimension);
  if (!jets) jets = closed_jets(cloud, runs, scale, nearly_fits_dimension);
  if (!jets || jets->samples.dimension <= cloud.space.independent_count()) return std::nullopt;
  const JetSpace space = cloud.space.with_order(request.order.value_or(jets->order));
  if (space.order != jets->order) jets->samples = jets_at_order(*jets, runs, space, scale);
  return atlas_over_charts(jets->samples, {Question::family, space, cloud.samples}, request);
}

std::optional<Atlas> point_set_atlas(const PointCloud& cloud, const AtlasRequest& request) {
  const auto columns = static_cast<int>(cloud.space.dependent.size());
  Samples samples{.points = cloud.points.leftCols(columns), .rounding = cloud.rounding, .chart_columns = columns};
  samples.scale = spread_of(samples.points);
  if (!samples.rounding.empty()) samples.rounding.resize(columns);
  samples.dimension = cloud.dimension.value_or(0);
  const bool known = cloud.dimension || find_dimension(samples, 1, columns - 1, fits_dimension) ||
                     find_dimension(samples, 1, columns - 1, nearly_fits_dimension);
  if (!known || samples.dimension >= columns) return std::nullopt;
  return atlas_over_charts(samples, {Question::point_set, cloud.space, cloud.samples}, request);
}

}  // namespace jetflow
