#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "jetflow/export.hpp"
#include "jetflow/jet_space.hpp"
#include "jetflow/matrix.hpp"
#include "jetflow/rounding.hpp"

namespace jetflow {

/// Points of a manifold, in random order, and how to write it as a graph.
struct ManifoldSamples {
  RowMatrix points;
  Vector scale;                    ///< The spread of each column, as `spread_of` gives it.
  std::vector<Rounding> rounding;  ///< The known error of each column. It may be empty.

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
JETFLOW_API Vector spread_of(const RowMatrix& points);

struct FitSettings {
  int derivatives = 1;        ///< The highest order that will be taken of the fit.
  std::optional<int> degree;  ///< Chosen for each patch when absent.
  std::optional<int> points;  ///< In each patch. Likewise.
};

struct Patch;

/// A polynomial fit to a piece of a manifold, with its error. Copies share the fit.
class JETFLOW_API LocalFit {
 public:
  explicit LocalFit(Patch fitted);

  int dimension() const;  ///< Of the manifold,
  Index columns() const;  ///< and of the space that it lies in.
  int degree() const;

  /// The scatter of the rows about the fit, as a share of the samples' spread.
  double noise() const;

  /// Up to `count` of the rows, moved onto the fit.
  RowMatrix points(Index count) const;

  /// For a graph over the leading columns: the derivative `by` of the others, where the leading ones are `at`.
  Matrix values(const Matrix& at, const MultiIndex& by = {}) const;

  /// The standard errors of `values`.
  Matrix errors(const Matrix& at, const MultiIndex& by = {}) const;

  /// For jetflow's own stages.
  const Patch& patch() const { return *patch_; }

 private:
  std::shared_ptr<const Patch> patch_;
};

/// One fit to some `rows` of the samples, with outliers left out. Nothing when the rows are too few.
JETFLOW_API std::optional<LocalFit> fit_locally(const ManifoldSamples& samples, std::span<const Index> rows,
                                                const FitSettings& settings = {});

/// As many fits as the `rows` need, which share none of them. The rows ascend.
JETFLOW_API std::vector<LocalFit> fit_piecewise(const ManifoldSamples& samples, std::vector<Index> rows,
                                                const FitSettings& settings = {});

}  // namespace jetflow
