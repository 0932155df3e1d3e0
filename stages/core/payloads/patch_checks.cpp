// The checks of what flows between the stages that fit patches.
#include <algorithm>
#include <functional>

#include "core/fitting/manifold_samples.hpp"
#include "core/numerics/limits.hpp"
#include "core/payloads/checks.hpp"
#include "jetflow/atlas.hpp"
#include "jetflow/normal_patches.hpp"
#include "jetflow/sheets.hpp"

namespace jetflow {
namespace {

void check_sampled_question(Question question) {
  require_that(question == Question::solution || question == Question::family || question == Question::point_set,
               "the question must be that of a solution, a family or a point set");
}

/// Whether the rows are in the cloud is for the stages that see both to tell.
void check_sheets(const Sheets& sheets) {
  check_sampled_question(sheets.question);
  require_that(sheets.question == Question::point_set || !sheets.sheets.empty(), "there is no sheet");
  for (const Sheet& sheet : sheets.sheets) {
    require_that(std::ranges::adjacent_find(sheet.rows, std::greater_equal()) == sheet.rows.end() &&
                     (sheet.rows.empty() || sheet.rows.front() >= 0),
                 "the rows of a sheet must ascend, and not be negative");
  }
}

void check_sheet_fits(const SheetFits& fits) { require_in_range(fits.settings); }

void check_samples(const ManifoldSamples& samples) {
  require_matching_sizes(samples);
  require_that(samples.points.allFinite() && samples.weights.allFinite(),
               "the samples have a value that is not finite");
}

PooledJets guard_jets(const std::shared_ptr<const PooledJets>& jets, const std::string& origin) {
  if (!jets->up_to) return {};
  return {[jets, origin](int order) {
    ManifoldSamples samples = jets->up_to(order);
    if (samples.points.rows() > 0) check_from(origin, [&] { check_samples(samples); });
    return samples;
  }};
}

void check_shape(const Shape& shape) {
  check_sampled_question(shape.question);
  require_that(shape.order >= 0 && shape.order <= limits::order, "order must be from 0 to {}", limits::order);
  require_that(shape.dimension > 0, "dimension must be positive");
  if (!shape.samples) return;
  check_samples(*shape.samples);
  require_chart(*shape.samples);
}

void check_atlas(const Atlas& atlas) {
  check_evidence(atlas.evidence);
  check_sampled_question(atlas.evidence.question);
  const JetSpace& space = atlas.evidence.space;
  const int variables = space.with_order(0).dimension();
  require_that(!atlas.patches.empty(), "there is no patch");
  require_that(atlas.runs.empty() || atlas.runs.size() == atlas.patches.size(), "runs must have a name for each patch");
  require_that(atlas.centre.size() == variables && atlas.scale.size() == variables && atlas.centre.allFinite() &&
                   atlas.scale.allFinite() && atlas.scale.minCoeff() > 0,
               "centre and scale must have a finite number for each variable, and scale a positive one");
  const int constants = atlas.patches.front().dimension() - atlas.base;
  require_that(atlas.base > 0 && atlas.family_rank >= 0 && atlas.family_rank <= constants && atlas.codimension() > 0,
               "base and family_rank do not fit the dimension of the patches");
  const bool is_prolonged = atlas.prolongation != 0 || constants > 0;
  require_that(!is_prolonged || (atlas.prolongation == space.order && atlas.base == space.independent_count()),
               "patches that are prolonged must be graphs over the independent variables, up to the space's order");
  const Index columns = is_prolonged ? variables + constants : space.dimension();
  for (const LocalFit& fit : atlas.patches) {
    require_that(fit.dimension() == atlas.base + constants && fit.columns() == columns,
                 "each patch must have {} dimensions in {} columns", atlas.base + constants, columns);
  }
}

bool is_finite_with_shape(const auto& matrix, Index rows, Index columns) {
  return matrix.rows() == rows && matrix.cols() == columns && matrix.allFinite();
}

void check_normal_patch(const NormalPatch& patch, const Normals& normals, int order) {
  const Index points = patch.tests.cols();
  require_that(
      patch.tests.size() > 0 && patch.tests.allFinite() && patch.first >= 0 && patch.first + points <= normals.size,
      "a patch needs finite tests, on points of the normals; reset patches when the points change");
  require_that(patch.step > 0 && patch.degrees_of_freedom > 0 && !patch.errors.empty(),
               "a patch needs a step, degrees of freedom and samples of its error");
  check_region(patch.region, normals.evidence.space);
  const Index columns = normals.evidence.space.with_order(order).dimension();
  const Index codimension = normals.codimension - (normals.evidence.space.dimension() - columns);
  require_that(codimension > 0, "the patches' order leaves no normals");
  for (const NormalBlock& change : patch.changes) {
    require_that(is_finite_with_shape(change.points, points, columns) &&
                     is_finite_with_shape(change.vectors, points, codimension * columns),
                 "a patch's changes must be finite, and of the shape of its normals");
  }
  const Index quantities = std::ssize(patch.changes);
  for (const Matrix& error : patch.errors) {
    require_that(is_finite_with_shape(error, points, quantities), "a patch's errors must be finite, and {}×{}", points,
                 quantities);
  }
  for (const Matrix& mode : patch.modes) {
    require_that(is_finite_with_shape(mode, points, patch.modes.front().cols()) && patch.noise.allFinite() &&
                     std::ssize(patch.modes) * patch.noise.size() == quantities && patch.noise_degrees_of_freedom > 0,
                 "a patch's modes and noise must be finite, and give each of its quantities");
  }
}

const PayloadCheck sheets_check(check_sheets);
const PayloadCheck sheet_fits_check(check_sheet_fits);
const PayloadCheck jets_check(guard_jets);
const PayloadCheck shape_check(check_shape);
const PayloadCheck atlas_check(check_atlas);

}  // namespace

void check_region(const Region& region, const JetSpace& space) {
  require_that(region.rows >= 0 && region.low.size() == region.high.size() && region.low.size() <= space.dimension() &&
                   region.low.allFinite() && region.high.allFinite(),
               "a region needs two finite bounds for each of some leading variables");
}

std::shared_ptr<const NormalPatches> guard_patches(const std::shared_ptr<const Normals>& normals,
                                                   const std::string& origin) {
  if (!normals->patches) return nullptr;
  NormalPatches guarded = *normals->patches;
  check_from(origin, [&] {
    require_that(guarded.size > 0 && guarded.patch != nullptr, "patches must be null, or give at least one patch");
    require_that(guarded.order >= 0 && guarded.order <= normals->evidence.space.order,
                 "the patches' order must be from 0 to that of the normals");
    require_that(
        guarded.slope_error > 0 && guarded.round_off >= 0 && guarded.noise_trust >= 0 && guarded.noise_trust <= 1,
        "the patches' slope_error, round_off or noise_trust is out of range");
  });
  guarded.patch = [normals, origin](Index number) {
    NormalPatch patch = normals->patches->patch(number);
    check_from(origin, [&] { check_normal_patch(patch, *normals, normals->patches->order); });
    return patch;
  };
  return std::make_shared<const NormalPatches>(std::move(guarded));
}

}  // namespace jetflow
