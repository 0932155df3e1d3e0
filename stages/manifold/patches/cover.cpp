#include "manifold/patches/cover.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/numerics/counting.hpp"
#include "core/numerics/parallel.hpp"
#include "core/numerics/quantile.hpp"
#include "core/numerics/selection.hpp"
#include "manifold/patches/regions.hpp"
#include "manifold/patches/strays.hpp"

namespace jetflow {
namespace {

struct Cell {
  std::vector<Index> rows;
  std::optional<Patch> patch;
  std::optional<std::size_t> first_half;
};

/// The axis along which the last terms of the fit are largest.
Index least_resolved_axis(const ManifoldSamples& samples, const Patch& patch) {
  const Expansion& fit = patch.expansion;
  if (samples.may_fold() && (patch.folded || fit.limit == Expansion::Limit::noise)) return 0;  // The longest.
  const int top = fit.limit == Expansion::Limit::noise ? fit.needed_degree : fit.basis.degree();
  Vector energy = Vector::Zero(samples.dimension);
  for (Index term = 0; term < fit.basis.size(); ++term) {
    if (fit.basis.degree(term) < top - 1) continue;
    const double square = fit.projections.row(term).cwiseQuotient(fit.level.transpose()).squaredNorm();
    for (int axis = 0; axis < samples.dimension; ++axis) energy[axis] += square * fit.basis.exponent(term, axis);
  }
  Index axis = 0;
  energy.maxCoeff(&axis);
  return axis;
}

/// Smaller patches than this would lose more by their low degree than they gain.
Index smallest_patch(int dimension, const FitSettings& settings) {
  if (settings.points) return *settings.points;
  const int useful_degree = std::max({3, 10 - 2 * dimension, settings.derivatives + 1});
  return 2 * monomial_count(dimension, settings.degree.value_or(useful_degree));
}

/// The `count` rows nearest to the middle of all, in their order.
std::vector<Index> central_rows(const ManifoldSamples& samples, const std::vector<Index>& rows, Index count) {
  const Index columns = samples.chart_columns.value_or(samples.dimension);
  const RowMatrix points = samples.points(rows, Eigen::seqN(0, columns));
  const Vector scale = samples.chart_columns ? Vector(samples.scale.head(columns)) : spread_of(points);
  const Vector distances =
      ((points.rowwise() - points.colwise().mean()) * scale.cwiseInverse().asDiagonal()).rowwise().squaredNorm();
  std::vector<Index> nearest(rows.size());
  std::iota(nearest.begin(), nearest.end(), 0);
  std::ranges::stable_sort(nearest, {}, [&](Index i) { return distances[i]; });
  nearest.resize(std::min(std::ssize(nearest), count));
  for (Index& row : nearest) row = rows[row];
  std::ranges::sort(nearest);
  return nearest;
}

/// Across a jump or a kink the fit does not converge, and its slopes are far worse than its last terms suggest.
/// Such patches are known by being both slow to converge and much worse than the rest.
void distrust_rough_patches(std::vector<Patch>& patches) {
  constexpr double much_worse = 30;
  constexpr double slow_fall = 2;
  constexpr double distrust = 10;
  constexpr Index few_rows = 200;  // In these, even a jump can pass for noise.
  std::vector<double> noises;
  for (const Patch& patch : patches) {
    if (!patch.flat) noises.push_back(patch.noise);
  }
  if (noises.empty()) return;
  const double good = quantile(Eigen::Map<Vector>(noises.data(), std::ssize(noises)), 0.25);
  for (Patch& patch : patches) {
    const bool suspect = !patch.resolved || (patch.white && patch.points < few_rows);
    if (!suspect || patch.noise < much_worse * good || patch.expansion.last_fall().minCoeff() > slow_fall) continue;
    patch.expansion.level *= distrust;
    patch.slope_error *= distrust;
    patch.white = false;
    patch.untested = {patch.region};
  }
}

class CellTree {
 public:
  CellTree(const ManifoldSamples& samples, std::vector<Index> rows, const FitSettings& settings)
      : samples_(samples), settings_(settings), smallest_(smallest_patch(samples.dimension, settings)) {
    add(std::move(rows));
    for (std::size_t first = 0; first < cells_.size();) {
      const std::size_t last = cells_.size();
      for_each_index(static_cast<Index>(last - first), [&](Index i) { fit(cells_[first + i]); });
      halve_unresolved(first, last);
      first = last;
    }
    prune(0);
  }

  /// Moves out the undivided cells that have a usable patch.
  void collect(std::size_t position, std::vector<Cell>& leaves) {
    Cell& cell = cells_[position];
    if (cell.first_half) {
      collect(*cell.first_half, leaves);
      collect(*cell.first_half + 1, leaves);
    } else if (cell.patch && !cell.patch->folded && (!settings_.points || cell.patch->points <= *settings_.points)) {
      leaves.push_back(std::move(cell));
    }
  }

 private:
  void add(std::vector<Index> rows) { cells_.push_back({std::move(rows)}); }

  bool can_halve(const Cell& cell) const { return std::ssize(cell.rows) >= 2 * smallest_; }

  void fit(Cell& cell) const {
    const bool stencil = settings_.points && !can_halve(cell);
    cell.patch = fit_patch(samples_, stencil ? central_rows(samples_, cell.rows, smallest_) : cell.rows, settings_);
  }

  void halve_unresolved(std::size_t first, std::size_t last) {
    const Index most_halved = samples_.dimension == 1 || settings_.degree || settings_.points ? 64 : 16;
    std::vector<std::pair<std::size_t, Vector>> unresolved;
    for (std::size_t position = first; position < last; ++position) {
      const Cell& cell = cells_[position];
      if (!cell.patch || !can_halve(cell) || (cell.patch->resolved && !settings_.points)) continue;
      unresolved.emplace_back(position, cell.patch->frame.row(least_resolved_axis(samples_, *cell.patch)));
    }
    for (const Index chosen : evenly_spaced(std::ssize(unresolved), most_halved)) {
      const auto& [position, direction] = unresolved[chosen];
      auto [low, high] = halves(samples_, cells_[position].rows, direction);
      if (low.empty() || high.empty()) continue;
      cells_[position].first_half = cells_.size();
      add(std::move(low));
      add(std::move(high));
    }
  }

  /// The logarithm of a patch's slope error, with a penalty where the error itself is uncertain.
  static double badness(const std::optional<Patch>& patch) {
    constexpr double unusable = 10;
    constexpr double perfect = 1e-16;
    constexpr double unresolved_penalty = 3;
    const double error =
        !patch || patch->folded ? unusable : patch->slope_error * (patch->resolved ? 1 : unresolved_penalty);
    return std::log(std::max(perfect, error));
  }

  /// Undoes the halvings that gained nothing, and returns the mean badness of what is left.
  double prune(std::size_t position) {
    constexpr double least_gain = 1.3;  // Small patches can look good by luck.
    Cell& cell = cells_[position];
    const double whole = badness(cell.patch);
    if (!cell.first_half) return whole;
    double halved = 0;
    for (const std::size_t half : {*cell.first_half, *cell.first_half + 1}) {
      halved += prune(half) * static_cast<double>(cells_[half].rows.size()) / static_cast<double>(cell.rows.size());
    }
    if (settings_.points || halved + std::log(least_gain) < whole || (cell.patch && cell.patch->folded)) return halved;
    cell.first_half.reset();
    return whole;
  }

  const ManifoldSamples& samples_;
  const FitSettings& settings_;
  Index smallest_;
  std::vector<Cell> cells_;
};

std::vector<Cell> leaf_cells(const ManifoldSamples& samples, std::vector<Index> rows, const FitSettings& settings) {
  std::vector<Cell> leaves;
  CellTree(samples, std::move(rows), settings).collect(0, leaves);
  for (Cell& leaf : leaves) {
    if (leaf.patch) leaf.patch->region = region_of(samples, leaf.rows);
  }
  return leaves;
}

/// The patch of some rows, checked against them all, and then patches for the features that it has missed.
std::vector<Patch> with_missed_features(const ManifoldSamples& samples, const std::vector<Index>& rows, Patch patch,
                                        const FitSettings& settings) {
  const bool has_fitted_all = patch.points == std::ssize(rows) && patch.outliers == 0;
  if (!has_fitted_all && !settings.points) patch.departing = departing_rows(samples, rows, patch);
  std::vector<Patch> patches{std::move(patch)};
  if (samples.chart_columns) return patches;
  for (const std::vector<Index>& cluster : clusters_among(samples, rows, patches.front().departing)) {
    Index described = 0;  // By patches that fit about as well as the first.
    for (Cell& leaf : leaf_cells(samples, cluster, settings)) {
      if (!leaf.patch || leaf.patch->noise > 2 * patches.front().noise + faint_noise) continue;
      described += std::ssize(leaf.rows);
      patches.push_back(std::move(*leaf.patch));
    }
    std::erase_if(patches.front().departing, [&](Index row) { return std::ranges::binary_search(cluster, row); });
    if (described < std::ssize(cluster)) patches.front().untested.push_back(region_of(samples, cluster));
  }
  return patches;
}

}  // namespace

std::vector<Patch> cover(const ManifoldSamples& samples, std::vector<Index> rows, const FitSettings& settings) {
  std::vector<Cell> leaves = leaf_cells(samples, std::move(rows), settings);
  std::vector<std::vector<Patch>> parts(leaves.size());
  for_each_index(std::ssize(leaves), [&](Index i) {
    Cell& leaf = leaves[i];
    if (leaf.patch) parts[i] = with_missed_features(samples, leaf.rows, std::move(*leaf.patch), settings);
  });
  std::vector<Patch> patches;
  for (std::vector<Patch>& part : parts) std::ranges::move(part, std::back_inserter(patches));
  distrust_rough_patches(patches);
  return patches;
}

std::vector<Index> all_rows(const ManifoldSamples& samples) {
  std::vector<Index> rows(samples.points.rows());
  std::iota(rows.begin(), rows.end(), 0);
  return rows;
}

std::pair<std::vector<Index>, std::vector<Index>> halves(const ManifoldSamples& samples, const std::vector<Index>& rows,
                                                         const Vector& direction) {
  Vector places(rows.size());
  for (Index i = 0; i < places.size(); ++i) {
    places[i] = (samples.points.row(rows[i]) - samples.points.row(rows[0])).dot(direction);
  }
  const double middle = median(places);
  const bool ties_go_low = (places.array() < middle).count() < (places.array() > middle).count();
  std::pair<std::vector<Index>, std::vector<Index>> parts;
  for (Index i = 0; i < places.size(); ++i) {
    const bool low = places[i] < middle || (places[i] == middle && ties_go_low);
    (low ? parts.first : parts.second).push_back(rows[i]);
  }
  return parts;
}

}  // namespace jetflow
