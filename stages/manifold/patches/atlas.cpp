#include "manifold/patches/atlas.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "core/numerics/quantile.hpp"
#include "jetflow/declined.hpp"
#include "jetflow/error.hpp"
#include "manifold/patches/cover.hpp"
#include "manifold/patches/fit_notes.hpp"
#include "manifold/patches/pooling.hpp"
#include "manifold/patches/shape.hpp"
#include "manifold/patches/surface.hpp"
#include "support/text.hpp"

namespace jetflow {
namespace {

void require_patches(const Atlas& atlas) {
  if (!atlas.patches.empty()) return;
  throw Declined(fmt::format("the points are nowhere a smooth set of {}; sample more finely, or check --dimension",
                             counted(atlas.base, "dimension")));
}

/// Many trajectories are surely meant as a family, and more of them would fill it. Solutions of a PDE never would.
void note_separate_runs(const Survey& survey, Notes& notes, Evidence& evidence) {
  if (survey.sheets.sheets.size() < 2 || !survey.cloud.parameters.empty()) return;
  const bool curves = survey.cloud.space.independent_count() == 1;
  (curves && survey.sheets.are_runs_of_family() ? evidence.doubts : notes.warnings)
      .push_back(fmt::format(
          "the {} runs fill no family, so only fields that leave each run unchanged were sought; for the symmetries of "
          "their equation, {}use --of equation",
          survey.sheets.sheets.size(), curves ? "add many more runs or " : ""));
}

/// Each sheet as a solution of its own, or as one piece of a family with constants.
Atlas atlas_of_sheets(const Survey& survey, const AtlasRequest& request, Notes& notes) {
  const auto& [cloud, sheets, first_fits, jets, shape] = survey;
  const int order = request.order.value_or(shape.order);
  const FitSettings settings{order + 1, request.degree, request.points};
  const FitSettings& used = first_fits.settings;
  const bool is_fitted = used.derivatives == settings.derivatives &&
                         (!request.degree || used.degree == request.degree) &&
                         (!request.points || used.points == request.points);
  const SheetFits fits = is_fitted ? first_fits : fit_sheets(cloud, sheets, settings);
  Atlas atlas = joined_sheets(cloud, sheets, fits);
  note_data_quality(fits.fits, notes, atlas.evidence);
  note_separate_runs(survey, notes, atlas.evidence);
  if (sheets.constants.empty()) return atlas;
  atlas.family_rank = is_fitted && order == shape.order ? shape.dimension - atlas.base : measured_family_rank(atlas);
  if (atlas.family_rank < 0 || atlas.family_rank > std::ssize(sheets.constants)) {
    throw UserError("the family's dimension does not fit the number of its constants");
  }
  if (atlas.codimension() > 0) return atlas;
  throw UserError(
      fmt::format("the family fills the jet space of order {}, so every field would be a symmetry; "
                  "raise --order or leave it out",
                  order));
}

/// Pooled jets, or bare points, as graphs over their local main axes.
Atlas atlas_over_charts(const Survey& survey, const ManifoldSamples& own, const AtlasRequest& request, Notes& notes) {
  const auto& [cloud, sheets, fits, jets, shape] = survey;
  const JetSpace space = cloud.space.with_order(request.order.value_or(shape.order));
  const ManifoldSamples samples = space.order == shape.order ? own : family_in(space, own, shape.order, jets);
  require_jet_space(samples, space);
  const FitSettings settings{.degree = request.degree, .points = request.points};
  require_points(cloud.size(), samples.dimension, settings);
  Atlas atlas{
      {shape.question, space, cloud.samples}, fit_piecewise(samples, all_rows(samples), settings), samples.dimension};
  require_patches(atlas);
  if (shape.question == Question::point_set) {
    note_data_quality({atlas.patches}, notes, atlas.evidence);
  } else {
    note_data_quality(fits.fits, notes, atlas.evidence);
    note_unfitted_runs(atlas, samples, sheets, notes);
  }
  return atlas;
}

}  // namespace

Atlas joined_sheets(const PointCloud& cloud, const Sheets& sheets, const SheetFits& fits) {
  require_fits_of(cloud, sheets, fits);
  const int order = fits.settings.derivatives - 1;
  const Question question = sheets.constants.empty() ? Question::solution : Question::family;
  Atlas atlas{.evidence = {question, cloud.space.with_order(order), cloud.samples},
              .base = cloud.space.independent_count(),
              .prolongation = order};
  // Any field along a flat patch would fit it, and a solver's errors are all there is: it serves only when all are
  // flat.
  for (const bool flat : {false, true}) {
    for (std::size_t sheet = 0; sheet < fits.fits.size(); ++sheet) {
      for (const LocalFit& fit : fits.fits[sheet]) {
        if (fit.patch().flat != flat) continue;
        atlas.patches.push_back(fit);
        atlas.runs.push_back(sheets.sheets[sheet].run);
      }
    }
    if (!atlas.patches.empty()) break;
  }
  require_patches(atlas);
  return atlas;
}

Atlas fit_manifold(const Survey& survey, const AtlasRequest& request, Notes& notes) {
  const PointCloud& cloud = survey.cloud;
  require_order(cloud, request.order.value_or(0));
  const std::optional<ManifoldSamples>& samples = survey.shape.samples;
  Atlas atlas = samples ? atlas_over_charts(survey, *samples, request, notes) : atlas_of_sheets(survey, request, notes);
  atlas.evidence.time = cloud.time;
  atlas.centre =
      column_quantiles(cloud.points.topLeftCorner(std::min<Index>(cloud.size(), 1000), cloud.space.dimension()), 0.5);
  atlas.scale = spread_of(cloud.points).head(cloud.space.dimension());
  note_untested_regions(atlas, notes);
  return atlas;
}

Atlas atlas_of(const PointCloud& cloud, const AtlasRequest& request, Notes& notes) {
  const Sheets sheets = choose_sheets(cloud, notes);
  const SheetFits fits = fit_sheets(cloud, sheets, sheet_settings(sheets, request));
  const PooledJets jets = pool_jets(cloud, sheets, fits);
  return fit_manifold({cloud, sheets, fits, jets, find_shape(cloud, sheets, fits, jets)}, request, notes);
}

Vector slope_errors(const Atlas& atlas) {
  Vector errors(atlas.patches.size());
  std::ranges::transform(atlas.patches, errors.begin(), [](const LocalFit& fit) { return fit.patch().slope_error; });
  return errors;
}

}  // namespace jetflow
