#include "manifold/patches/atlas.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <numeric>
#include <set>

#include "core/numerics/limits.hpp"
#include "core/numerics/parallel.hpp"
#include "core/numerics/quantile.hpp"
#include "core/numerics/selection.hpp"
#include "jetflow/error.hpp"
#include "manifold/patches/cover.hpp"
#include "manifold/patches/families.hpp"
#include "manifold/patches/surface.hpp"
#include "support/text.hpp"

namespace jetflow {
namespace {

using RowGroups = std::vector<std::vector<Index>>;

/// The dependent variables as a graph over the independent ones and the columns `constants`.
Samples graph_samples(const PointCloud& cloud, const std::vector<Index>& constants) {
  std::vector<Index> columns(cloud.space.dimension());
  std::iota(columns.begin(), columns.end(), 0);
  columns.insert(columns.begin() + cloud.space.independent_count(), constants.begin(), constants.end());
  Samples samples{.points = cloud.points(Eigen::all, columns),
                  .dimension = cloud.space.independent_count() + static_cast<int>(constants.size())};
  samples.scale = spread_of(samples.points);
  if (cloud.rounding.empty()) return samples;
  for (const Index column : columns) samples.rounding.push_back(cloud.rounding[column]);
  return samples;
}

void require_points(Index points, int dimension, const FitSettings& settings) {
  const Index fewest = fewest_points(dimension, settings);
  if (settings.degree && *settings.degree < settings.derivatives) {
    throw UserError(
        fmt::format("normals at order {} need --degree {} or more", settings.derivatives - 1, settings.derivatives));
  }
  if (settings.points && *settings.points < fewest) {
    throw UserError(fmt::format("--neighbors {} is too few for this fit in {}: it needs {} or more", *settings.points,
                                counted(dimension, "dimension"), fewest));
  }
  if (const Index needed = settings.points.value_or(fewest); points < needed) {
    throw UserError(
        fmt::format("too few points: a fit in {} needs {} distinct ones from one solution, and there are {}",
                    counted(dimension, "dimension"), needed, points));
  }
}

/// Fits each group of rows alone.
RunFits fit_groups(const Samples& samples, const RowGroups& groups, const FitSettings& settings) {
  const auto longest = std::ranges::max_element(groups, {}, &std::vector<Index>::size);
  require_points(std::ssize(*longest), samples.dimension, settings);
  RunFits fits(groups.size());
  for_each_index(std::ssize(groups), [&](Index i) { fits[i] = cover(samples, groups[i], settings); });
  return fits;
}

RowGroups some_of(const RowGroups& groups, Index count) {
  RowGroups chosen;
  for (const Index i : evenly_spaced(std::ssize(groups), count)) chosen.push_back(groups[i]);
  return chosen;
}

/// All patches but the flat ones, which any field along them would fit, and where a solver's errors are all there is.
std::vector<Patch> joined(RunFits fits) {
  std::vector<Patch> patches;
  for (std::vector<Patch>& run : fits) std::ranges::move(run, std::back_inserter(patches));
  if (!std::ranges::all_of(patches, &Patch::flat))
    std::erase_if(patches, [](const Patch& patch) { return patch.flat; });
  return patches;
}

/// Records what the fits to the user's own rows say about them.
void note_data_quality(const RunFits& fits, Notes& notes, Evidence& evidence) {
  constexpr double hopeless_noise = 0.5;
  std::vector<double> noises;
  double points = 0;
  double outliers = 0;
  for (const std::vector<Patch>& run : fits) {
    for (const Patch& patch : run) {
      noises.push_back(patch.noise);
      points += static_cast<double>(patch.points);
      outliers += static_cast<double>(patch.outliers);
    }
  }
  if (noises.empty()) return;
  const double noise = median(Eigen::Map<Vector>(noises.data(), std::ssize(noises)));
  notes.facts.push_back({"noise", noise});
  if (outliers > 0) notes.facts.push_back({"outlier share", outliers / points});
  if (noise > hopeless_noise) {
    evidence.doubts.emplace_back(
        "the points scatter almost as widely as the data; if they are several solutions, name their label with --by, "
        "and otherwise sample more finely");
  }
}

/// Each group as a solution of its own, or as one sheet of a family with the given constants.
Atlas graph_atlas(const PointCloud& cloud, const RowGroups& groups, const std::vector<Index>& constants,
                  const AtlasRequest& request, Notes& notes) {
  constexpr Index most_groups = 32;  // All must have the same symmetries, so a sample of them decides.
  const auto rank = static_cast<int>(constants.size());
  const int order = request.order.value_or(std::min(rank, 1));
  const RunFits fits = fit_groups(graph_samples(cloud, constants), some_of(groups, most_groups),
                                  {order + 1, request.degree, request.points});
  Atlas atlas{{rank > 0 ? Question::family : Question::solution, cloud.space.with_order(order), cloud.samples},
              joined(fits),
              cloud.space.independent_count(),
              order};
  note_data_quality(fits, notes, atlas.evidence);
  return atlas;
}

int family_rank_at(Atlas& atlas, int order) {
  atlas.prolongation = order;
  atlas.evidence.space.order = order;
  return measured_family_rank(atlas);
}

/// The lowest order whose jets add no dimension to those below: only there do the jets tell the solutions apart.
int closing_order(Atlas& atlas, int constants) {
  int below = family_rank_at(atlas, 0);
  for (int order = 1;; ++order) {
    if (below == constants || order == limits::order) return order;
    const int rank = family_rank_at(atlas, order);
    if (rank <= below) return order;
    below = rank;
  }
}

/// Sorts the parameters' columns into those that vary enough to differentiate by, and those that only label sheets.
std::pair<std::vector<Index>, std::vector<Index>> constants_and_labels(const PointCloud& cloud, Notes& notes) {
  constexpr std::size_t fewest_values = 4;
  std::pair<std::vector<Index>, std::vector<Index>> kinds;
  for (Index column = cloud.space.dimension(); column < cloud.points.cols(); ++column) {
    std::set<double> values;
    for (Index row = 0; row < cloud.size() && values.size() < fewest_values; ++row)
      values.insert(cloud.points(row, column));
    (values.size() < fewest_values ? kinds.second : kinds.first).push_back(column);
    if (values.size() == fewest_values) continue;
    notes.warnings.push_back(
        fmt::format("the parameter {} takes only {}, so the generators are those that keep it fixed",
                    cloud.parameters[column - cloud.space.dimension()], counted(std::ssize(values), "value")));
  }
  return kinds;
}

Atlas parametrised_atlas(const PointCloud& cloud, AtlasRequest request, Notes& notes) {
  const auto [constants, labels] = constants_and_labels(cloud, notes);
  std::map<std::vector<double>, std::vector<Index>> sheets;
  for (Index row = 0; row < cloud.size(); ++row) {
    const Vector label = cloud.points(row, labels);
    sheets[{label.begin(), label.end()}].push_back(row);
  }
  RowGroups groups;
  for (auto& [label, rows] : sheets) groups.push_back(std::move(rows));

  Atlas atlas = graph_atlas(cloud, groups, constants, request, notes);
  if (constants.empty() || atlas.patches.empty()) return atlas;
  if (!request.order) {
    request.order = closing_order(atlas, static_cast<int>(constants.size()));
    if (request.order > 1) atlas = graph_atlas(cloud, groups, constants, request, notes);
  }
  atlas.family_rank = family_rank_at(atlas, *request.order);
  if (atlas.codimension() > 0) return atlas;
  throw UserError(
      fmt::format("the family fills the jet space of order {}, so every field would be a symmetry; "
                  "raise --order or leave it out",
                  *request.order));
}

/// The rows of each run that is long enough to fit.
RowGroups usable_runs(const PointCloud& cloud, Notes& notes) {
  RowGroups runs(cloud.run_names.size());
  for (Index row = 0; row < cloud.size(); ++row) runs[cloud.runs[row]].push_back(row);
  const int n = cloud.space.independent_count();
  require_points(std::ssize(*std::ranges::max_element(runs, {}, &std::vector<Index>::size)), n, {});
  const Index fewest = fewest_points(n, {});
  const auto dropped = std::erase_if(runs, [&](const std::vector<Index>& rows) { return std::ssize(rows) < fewest; });
  if (dropped > 0) {
    notes.warnings.push_back(fmt::format("left out {} too short to use, with fewer than {} points",
                                         counted(static_cast<long long>(dropped), "run"), fewest));
  }
  return runs;
}

Atlas atlas_of_runs(const PointCloud& cloud, const AtlasRequest& request, Notes& notes) {
  constexpr Index fewest_to_fill = 4;
  const bool curves = cloud.space.independent_count() == 1;
  const RowGroups runs = usable_runs(cloud, notes);
  if (std::ssize(runs) >= fewest_to_fill) {
    const RunFits fits = fit_groups(graph_samples(cloud, {}), some_of(runs, curves ? 4096 : 128), {});
    if (std::optional<Atlas> atlas = pooled_atlas(cloud, fits, request)) {
      require_points(cloud.size(), atlas->base, {.degree = request.degree, .points = request.points});
      note_data_quality(fits, notes, atlas->evidence);
      return std::move(*atlas);
    }
  }
  Atlas atlas = graph_atlas(cloud, runs, {}, request, notes);
  if (runs.size() == 1) return atlas;
  // Many trajectories are surely meant as a family, and more of them would fill it. Solutions of a PDE never would.
  std::vector<std::string>& remarks =
      curves && std::ssize(runs) >= fewest_to_fill ? atlas.evidence.doubts : notes.warnings;
  remarks.push_back(fmt::format(
      "the {} runs fill no family, so only fields that leave each run unchanged were sought; for the symmetries of "
      "their equation, {}use --of equation",
      runs.size(), curves ? "add many more runs or " : ""));
  return atlas;
}

Atlas atlas_of_points(const PointCloud& cloud, const AtlasRequest& request, Notes& notes) {
  if (request.order > 0) throw UserError("derivatives need independent variables: give --independent, or --order 0");
  require_points(cloud.size(), cloud.dimension.value_or(1), {.degree = request.degree, .points = request.points});
  std::optional<Atlas> atlas = point_set_atlas(cloud, request);
  if (!atlas) {
    throw UserError(
        "the points seem to fill their space; name the independent variables with --independent, or give "
        "the points' --dimension, which must be below the number of columns");
  }
  note_data_quality({atlas->patches}, notes, atlas->evidence);
  return std::move(*atlas);
}

Atlas atlas_by_kind(const PointCloud& cloud, const AtlasRequest& request, Notes& notes) {
  if (cloud.space.independent.empty()) return atlas_of_points(cloud, request, notes);
  if (!cloud.parameters.empty()) return parametrised_atlas(cloud, request, notes);
  if (!cloud.runs.empty()) return atlas_of_runs(cloud, request, notes);
  RowGroups all(1, std::vector<Index>(cloud.size()));
  std::iota(all[0].begin(), all[0].end(), 0);
  return graph_atlas(cloud, all, {}, request, notes);
}

}  // namespace

Vector slope_errors(const Atlas& atlas) {
  Vector errors(atlas.patches.size());
  std::ranges::transform(atlas.patches, errors.begin(), &Patch::slope_error);
  return errors;
}

Atlas atlas_of(const PointCloud& cloud, const AtlasRequest& request, Notes& notes) {
  if (cloud.space.order > 0) throw UserError("the cloud must hold the variables alone, without derivatives");
  if (const int columns = cloud.space.with_order(request.order.value_or(0)).dimension();
      columns > limits::jet_dimension) {
    throw UserError(fmt::format("the jet space would have {} dimensions, and the limit is {}; lower --order", columns,
                                limits::jet_dimension));
  }
  Atlas atlas = atlas_by_kind(cloud, request, notes);
  if (atlas.patches.empty()) {
    throw UserError(fmt::format("the points are nowhere a smooth set of {}; sample more finely, or check --dimension",
                                counted(atlas.base, "dimension")));
  }
  atlas.centre =
      column_quantiles(cloud.points.topLeftCorner(std::min<Index>(cloud.size(), 1000), cloud.space.dimension()), 0.5);
  atlas.scale = spread_of(cloud.points).head(cloud.space.dimension());
  return atlas;
}

}  // namespace jetflow
