#include "jetflow/local_fit.hpp"

#include <algorithm>

#include "core/fitting/manifold_samples.hpp"
#include "core/numerics/selection.hpp"
#include "jetflow/error.hpp"
#include "manifold/patches/cover.hpp"

namespace jetflow {
namespace {

/// The patch's own coordinates of the places `at`.
Matrix sites_at(const Patch& patch, const Matrix& at, const MultiIndex& by) {
  const Index d = patch.sites.cols();
  if (at.cols() != d || !patch.frame.isDiagonal(0) || std::ranges::any_of(by, [&](int i) { return i < 0 || i >= d; })) {
    throw UserError("a local fit has values only as a graph over its leading columns, and derivatives only by those");
  }
  return (at.rowwise() - patch.origin.head(d).transpose()) * patch.frame.topLeftCorner(d, d);
}

/// What turns the derivative `by` of each value from the patch's units into the user's.
Vector derivative_units(const Patch& patch, const MultiIndex& by) {
  const Vector widths = patch.inverse_frame.diagonal();
  return widths.tail(widths.size() - patch.sites.cols()) / widths(by).prod();
}

void require_fittable(const ManifoldSamples& samples, std::span<const Index> rows, const FitSettings& settings) {
  require_matching_sizes(samples);
  require_chart(samples);
  require_in_range(settings);
  for (const Index row : rows) {
    if (row < 0 || row >= samples.points.rows()) throw UserError("a row to fit is not among the samples");
    if (!samples.points.row(row).allFinite()) throw UserError("a row to fit has a value that is not finite");
  }
}

}  // namespace

LocalFit::LocalFit(Patch fitted) : patch_(std::make_shared<const Patch>(std::move(fitted))) {}

int LocalFit::dimension() const { return static_cast<int>(patch_->sites.cols()); }

Index LocalFit::columns() const { return patch_->origin.size(); }

int LocalFit::degree() const { return patch_->degree; }

double LocalFit::noise() const { return patch_->noise; }

RowMatrix LocalFit::points(Index count) const {
  const Matrix sites = patch_->sites(evenly_spaced(patch_->sites.rows(), count), Eigen::all);
  Matrix local(sites.rows(), patch_->origin.size());
  local << sites, polynomial_of(patch_->expansion).values(sites);
  return (local * patch_->inverse_frame.transpose()).rowwise() + patch_->origin.transpose();
}

Matrix LocalFit::values(const Matrix& at, const MultiIndex& by) const {
  Matrix result = polynomial_of(patch_->expansion).values(sites_at(*patch_, at, by), by);
  result *= derivative_units(*patch_, by).asDiagonal();
  if (by.empty()) result.rowwise() += patch_->origin.tail(result.cols()).transpose();
  return result;
}

Matrix LocalFit::errors(const Matrix& at, const MultiIndex& by) const {
  const Matrix variances = polynomial_of(patch_->expansion).variances(sites_at(*patch_, at, by), by);
  return variances.cwiseSqrt() * derivative_units(*patch_, by).asDiagonal();
}

std::optional<LocalFit> fit_locally(const ManifoldSamples& samples, std::span<const Index> rows,
                                    const FitSettings& settings) {
  require_fittable(samples, rows, settings);
  std::optional<Patch> patch = fit_patch(samples, rows, settings);
  if (!patch) return std::nullopt;
  return LocalFit(std::move(*patch));
}

std::vector<LocalFit> fit_piecewise(const ManifoldSamples& samples, std::vector<Index> rows,
                                    const FitSettings& settings) {
  require_fittable(samples, rows, settings);
  std::vector<LocalFit> fits;
  for (Patch& patch : cover(samples, std::move(rows), settings)) fits.emplace_back(std::move(patch));
  return fits;
}

}  // namespace jetflow
