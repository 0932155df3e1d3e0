#pragma once

#include <optional>
#include <span>
#include <vector>

#include "core/fitting/expansion.hpp"
#include "jetflow/local_fit.hpp"
#include "jetflow/region.hpp"

namespace jetflow {

/// Noise below this share of the spread is not worth a full covariance.
inline constexpr double faint_noise = 1e-6;

/// Values that vary by less than this share of the spread are flat.
inline constexpr double flat_range = 1e-6;

/// The number of runs among the rows.
Index distinct_runs(const ManifoldSamples& samples, std::span<const Index> rows);

/// The fewest points that can be fitted at all.
Index fewest_points(int dimension, const FitSettings& settings);

/// A piece of the manifold, as a polynomial graph: frame·(z − origin) = (s, f(s)) for s in [−1, 1]ᵈ.
struct Patch {
  Vector origin;
  Matrix frame;
  Matrix inverse_frame;
  Expansion expansion;
  Vector rounding;  ///< The known error of each value.
  Matrix sites;     ///< The s of the rows that were used, or of enough of them. Those that follow one another are near.

  int degree = 0;    ///< Of the terms that are used.
  Index points = 0;  ///< The rows that were fitted,
  Index outliers = 0;
  double noise = 0;        ///< and their scatter, as a share of the spread of all samples.
  double thickness = 0;    ///< The scatter over the least half-width, where the chart may fold.
  double value_error = 0;  ///< A typical error of the fit,
  double slope_error = 0;  ///< and of its gradient, in units of the spreads.

  bool resolved = false;  ///< Smaller patches would gain nothing.
  bool white = false;     ///< The error is independent noise, so its covariance is known and not just its size.
  bool flat = false;      ///< The values hardly vary.
  bool folded = false;    ///< The points are no graph over this chart.

  Region region;                 ///< All the rows that the patch stands for,
  std::vector<Index> departing;  ///< those of them that it misses,
  std::vector<Region> untested;  ///< and where neither it nor another patch describes them.
};

/// One fit to the `rows`, of which the first few are a fair sample. Nothing when they are too few.
std::optional<Patch> fit_patch(const ManifoldSamples& samples, std::span<const Index> rows,
                               const FitSettings& settings);

}  // namespace jetflow
