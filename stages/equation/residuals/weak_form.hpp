// The residuals of a law are its averages under windows, and derivatives that stand outermost move onto the windows.
#pragma once

#include <memory>
#include <span>
#include <vector>

#include "core/formulas/program.hpp"
#include "jetflow/windows.hpp"
#include "manifold/grids/filters.hpp"

namespace jetflow {

/// The total derivative `by` of a function of the jet columns, which the parameters follow.
struct WeakTerm {
  Expression function;
  MultiIndex by;
};

/// Some jet columns of the smoothed solutions, at every node.
struct SmoothJets {
  std::vector<int> columns;     ///< They begin with all the variables.
  std::vector<Matrix> on_grid;  ///< A row for each node. After `columns` come the details, if there are any.

  /// The columns of the variables whose details are kept: what the smoothing took off them.
  std::vector<int> detailed;

  /// The same function, in the numbering of `columns`.
  Expression compact(const Expression& function) const;

  /// The same with the details put back, to first order. So smoothing biases no term, and noise is not squared.
  Expression with_details(const Expression& function) const;
};

/// The windows on some grids. Residuals are numbered by grid, and within a grid with the last axis fastest.
class WeakForm {
 public:
  /// What grids with the same axes share.
  struct Operators {
    GridFilters filters;
    std::vector<std::vector<LineOperator>> averages;  ///< By axis and order.
    Shape nodes;
    Shape windows;
    std::vector<LineOperator> finer_averages;  ///< On a series, by a quadrature of higher order.
  };

  /// On a series, `order` is that of the law. Grids too short for it are left out.
  WeakForm(const SampledJets& solutions, const Windows& windows, std::vector<Grid> grids, int order);

  const SampledJets& solutions() const { return *solutions_; }
  const std::vector<Grid>& grids() const { return grids_; }
  const Operators& operators(Index grid) const { return *operators_[grid]; }
  bool has_every_step() const { return has_every_step_; }

  Index rows() const { return first_rows_.back(); }
  Index first_row(Index grid) const { return first_rows_[grid]; }
  Index rows_of(Index grid) const { return first_rows_[grid + 1] - first_rows_[grid]; }

  /// 1 for each window that has data at all its nodes. The others have 0, and so do all their averages.
  const Vector& usable() const { return usable_; }

  /// The columns that these terms need, of the smoothed values.
  SmoothJets jets(std::span<const WeakTerm> terms) const { return jets(terms, {}, false); }

  /// The same of the values less their `corrections`, which may be empty. Corrected values keep their details.
  SmoothJets jets(std::span<const WeakTerm> terms, const std::vector<Matrix>& corrections) const {
    return jets(terms, corrections, !has_every_step_ && !corrections.empty());
  }

  /// A column for each term. Where a function is undefined it counts as 0.
  Matrix averages(const SmoothJets& jets, std::span<const WeakTerm> terms) const;

  /// The averages of the derivative `by` of a field on one grid, and the transpose of that map.
  Vector average(Index grid, const Vector& field, const MultiIndex& by) const;
  Vector spread_back(Index grid, Vector weights, const MultiIndex& by) const;

  /// On a series, the error of that average, as a quadrature of higher order shows it.
  Vector quadrature_error(Index grid, const Vector& field, const MultiIndex& by) const;

  /// Calls `body` for each grid, in parallel.
  void for_each_grid(const std::function<void(Index grid)>& body) const;

 private:
  SmoothJets jets(std::span<const WeakTerm> terms, const std::vector<Matrix>& corrections, bool keeps_details) const;

  const SampledJets* solutions_;
  std::vector<Grid> grids_;
  bool has_every_step_;
  std::vector<std::shared_ptr<const Operators>> operators_;
  std::vector<Index> first_rows_{0};
  Vector usable_;
};

/// The values of functions, in the numbering of the columns of `jets`, with 0 where they are undefined.
Matrix evaluate_fields(const Program& functions, const Matrix& jets);

}  // namespace jetflow
