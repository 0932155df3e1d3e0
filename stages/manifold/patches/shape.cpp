#include "manifold/patches/shape.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "core/numerics/limits.hpp"
#include "jetflow/error.hpp"
#include "manifold/patches/atlas.hpp"
#include "manifold/patches/dimension.hpp"
#include "manifold/patches/surface.hpp"
#include "support/text.hpp"

namespace jetflow {
namespace {

/// No sample of a usable size fills more dimensions, or gives higher derivatives well enough.
constexpr int most_filled_dimensions = 8;
constexpr int highest_tried_order = 4;

using DimensionTest = bool (*)(const ManifoldSamples&);

/// Sets the samples to the lowest dimension in a range that passes the test.
bool find_dimension(ManifoldSamples& samples, int lowest, int highest, DimensionTest fits) {
  for (samples.dimension = lowest; samples.dimension <= std::min(highest, most_filled_dimensions);
       ++samples.dimension) {
    if (fits(samples)) return true;
  }
  return false;
}

/// The pooled jets of the lowest order that are a graph over those of the order below.
std::optional<Shape> closed_jets(const PointCloud& cloud, const PooledJets& jets, DimensionTest fits) {
  const int n = cloud.space.independent_count();
  std::optional<Shape> as_stated;
  for (int order = 1; order <= highest_tried_order && n + order <= most_filled_dimensions; ++order) {
    const JetSpace space = cloud.space.with_order(order);
    if (space.dimension() > limits::jet_dimension) break;
    ManifoldSamples samples = jets.up_to(order);
    if (samples.points.rows() == 0) break;
    require_jet_space(samples, space);
    const int below = space.with_order(order - 1).dimension();
    samples.chart_columns = below;
    // Each order that did not close added a dimension at least.
    const int lowest = cloud.dimension.value_or(order == 1 ? n : n + order);
    if (find_dimension(samples, lowest, std::min(below, cloud.dimension.value_or(below)), fits)) {
      return Shape{Question::family, order, samples.dimension, std::move(samples)};
    }
    samples.dimension = lowest;
    if (cloud.dimension && lowest <= below && !as_stated) {
      as_stated = {Question::family, order, lowest, std::move(samples)};
    }
  }
  return as_stated;
}

Shape shape_of_points(const PointCloud& cloud, ManifoldSamples samples) {
  require_jet_space(samples, cloud.space);
  const int columns = cloud.space.dimension();
  require_points(cloud.size(), cloud.dimension.value_or(1), {});
  samples.chart_columns = columns;
  samples.dimension = cloud.dimension.value_or(0);
  const bool known = cloud.dimension || find_dimension(samples, 1, columns - 1, fits_dimension) ||
                     find_dimension(samples, 1, columns - 1, nearly_fits_dimension);
  if (known && samples.dimension < columns) return {Question::point_set, 0, samples.dimension, std::move(samples)};
  throw UserError(
      "the points seem to fill their space; name the independent variables with --independent, or give "
      "the points' --dimension, which must be below the number of columns");
}

/// At the lowest order whose jets add no dimension to those below: only there do the jets tell the solutions apart.
Shape shape_of_parametrised(const PointCloud& cloud, const Sheets& sheets, const SheetFits& fits) {
  Atlas atlas = joined_sheets(cloud, sheets, fits);
  const auto rank_at = [&](int order) {
    atlas.prolongation = atlas.evidence.space.order = order;
    return measured_family_rank(atlas);
  };
  int below = rank_at(0);
  for (int order = 1;; ++order) {
    const int rank = rank_at(order);
    if (below == std::ssize(sheets.constants) || rank <= below || order == limits::order) {
      return {Question::family, order, atlas.base + rank};
    }
    below = rank;
  }
}

}  // namespace

void require_jet_space(const ManifoldSamples& samples, const JetSpace& space) {
  if (samples.points.cols() == space.dimension() && samples.run_dimension >= 0 &&
      samples.run_dimension <= space.independent_count()) {
    return;
  }
  throw UserError(fmt::format("jets of order {} need {} columns, and runs of at most {}", space.order,
                              space.dimension(), counted(space.independent_count(), "dimension")));
}

Shape find_shape(const PointCloud& cloud, const Sheets& sheets, const SheetFits& fits, const PooledJets& jets) {
  const int n = cloud.space.independent_count();
  if (!sheets.constants.empty()) return shape_of_parametrised(cloud, sheets, fits);
  if (!jets.up_to) return {Question::solution, 0, n};
  if (sheets.question == Question::point_set) return shape_of_points(cloud, jets.up_to(0));
  std::optional<Shape> family = closed_jets(cloud, jets, fits_dimension);
  if (!family) family = closed_jets(cloud, jets, nearly_fits_dimension);
  return family && family->dimension > n ? std::move(*family) : Shape{Question::solution, 0, n};
}

ManifoldSamples family_in(const JetSpace& space, const ManifoldSamples& own, int own_order, const PooledJets& jets) {
  ManifoldSamples samples = jets.up_to ? jets.up_to(space.order) : ManifoldSamples{};
  if (samples.points.rows() == 0) {
    throw UserError(fmt::format("the runs are too short for jets of order {}", space.order));
  }
  require_jet_space(samples, space);
  samples.dimension = own.dimension;
  samples.chart_columns = own.chart_columns;
  if (space.order > own_order) return samples;
  samples.chart_columns = space.dimension();
  const int highest = std::min(own.dimension, space.dimension() - 1);
  if (find_dimension(samples, space.independent_count() + 1, highest, fits_dimension)) return samples;
  throw UserError(
      fmt::format("the runs fill the jet space of order {}, so every field would be a symmetry; use --order {}",
                  space.order, own_order));
}

}  // namespace jetflow
