#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "core/fitting/expansion.hpp"
#include "jetflow/point_cloud.hpp"

namespace jetflow {

/// Noise below this share of the spread is not worth a full covariance.
inline constexpr double faint_noise = 1e-6;

/// Points of a manifold, in random order, and how to write it as a graph.
struct Samples {
  RowMatrix points;
  Vector scale;                    ///< The spread of each column.
  std::vector<Rounding> rounding;  ///< The known error of each column.

  /// The manifold is a graph over its first `dimension` columns or, when `chart_columns` is given, over the main axes
  /// that so many leading columns have in each patch.
  int dimension = 0;
  std::optional<int> chart_columns;

  Vector weights;                  ///< Inverse to each row's error. Empty when they are equal.
  std::vector<std::int32_t> runs;  ///< Set when the rows lie on few curves or sheets, which limits the degree.
  int run_dimension = 0;

  /// Whether the chart leaves out some of its columns, so that the manifold can fold over it.
  bool may_fold() const { return chart_columns && *chart_columns > dimension; }
};

/// The standard deviation of each column, without its few outermost values. For a constant column, its size.
Vector spread_of(const RowMatrix& points);

/// The number of runs among the rows.
Index distinct_runs(const Samples& samples, std::span<const Index> rows);

struct FitSettings {
  int derivatives = 1;        ///< The highest order that will be taken of the fit.
  std::optional<int> degree;  ///< Chosen for each patch when absent.
  std::optional<int> points;  ///< In each patch. Likewise.
};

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

  Index points = 0;  ///< The rows that were looked at,
  Index outliers = 0;
  double noise = 0;        ///< and their scatter, as a share of the spread of all samples.
  double thickness = 0;    ///< The scatter over the least half-width, where the chart may fold.
  double slope_error = 0;  ///< A typical error of the gradient, in units of the spreads.

  bool resolved = false;  ///< Smaller patches would gain nothing.
  bool white = false;     ///< The error is independent noise, so its covariance is known and not just its size.
  bool flat = false;      ///< The values hardly vary.
  bool folded = false;    ///< The points are no graph over this chart.
};

/// One fit to the `rows`, of which the first few are a fair sample. Nothing when they are too few.
std::optional<Patch> fit_patch(const Samples& samples, std::span<const Index> rows, const FitSettings& settings);

}  // namespace jetflow
