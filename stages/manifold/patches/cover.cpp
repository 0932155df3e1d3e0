#include "manifold/patches/cover.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/numerics/counting.hpp"
#include "core/numerics/parallel.hpp"
#include "core/numerics/quantile.hpp"
#include "core/numerics/selection.hpp"

namespace jetflow {
namespace {

struct Cell {
  std::vector<Index> rows;  ///< Handed on to the halves.
  double size = 0;
  std::optional<Patch> patch;
  std::optional<std::size_t> first_half;
};

/// The axis along which the last terms of the fit are largest.
Index least_resolved_axis(const Samples& samples, const Patch& patch) {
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
std::vector<Index> central_rows(const Samples& samples, const std::vector<Index>& rows, Index count) {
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
  }
}

class CellTree {
 public:
  CellTree(const Samples& samples, std::vector<Index> rows, const FitSettings& settings)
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

  void collect(std::size_t position, std::vector<Patch>& patches) {
    Cell& cell = cells_[position];
    if (cell.first_half) {
      collect(*cell.first_half, patches);
      collect(*cell.first_half + 1, patches);
    } else if (cell.patch && !cell.patch->folded && (!settings_.points || cell.patch->points <= *settings_.points)) {
      patches.push_back(std::move(*cell.patch));
    }
  }

 private:
  void add(std::vector<Index> rows) {
    const auto size = static_cast<double>(rows.size());
    cells_.push_back({std::move(rows), size});
  }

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
    for (std::size_t position = first; position < last; ++position) cells_[position].rows = std::vector<Index>();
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
      halved += prune(half) * cells_[half].size / cell.size;
    }
    if (settings_.points || halved + std::log(least_gain) < whole || (cell.patch && cell.patch->folded)) return halved;
    cell.first_half.reset();
    return whole;
  }

  const Samples& samples_;
  const FitSettings& settings_;
  Index smallest_;
  std::vector<Cell> cells_;
};

}  // namespace

std::vector<Patch> cover(const Samples& samples, std::vector<Index> rows, const FitSettings& settings) {
  std::vector<Patch> patches;
  CellTree(samples, std::move(rows), settings).collect(0, patches);
  distrust_rough_patches(patches);
  return patches;
}

std::vector<Index> all_rows(const Samples& samples) {
  std::vector<Index> rows(samples.points.rows());
  std::iota(rows.begin(), rows.end(), 0);
  return rows;
}

std::pair<std::vector<Index>, std::vector<Index>> halves(const Samples& samples, const std::vector<Index>& rows,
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
