#pragma once

#include <cstdint>
#include <vector>

#include "core/formulas/program.hpp"
#include "jetflow/sampled_jets.hpp"
#include "manifold/grids/filters.hpp"

namespace jetflow::conservation {

/// Measures densities along one run. A PDE's density is averaged over space under a window w, and the time integral
/// of the average of its flux's divergence is added. So the result is constant for a law, whatever the boundaries.
class BalanceGauge {
 public:
  /// The difference between the two shows the error of the derivatives and of the quadrature.
  enum class Accuracy : std::uint8_t { fine, coarse };

  /// Formulas may hold these `columns`: those of `space`, which the solutions' parameters follow.
  BalanceGauge(const SampledJets& solutions, const Grid& grid, const JetSpace& space, std::vector<int> columns,
               int time, Accuracy accuracy);

  Matrix smoothed(const Matrix& values) const;

  /// A row for each node, with the columns of the smoothed values and then those of what the smoothing took off.
  Matrix jets(const Matrix& values) const;

  /// A formula in the first half of those columns.
  static Expression in_smoothed(const Expression& formula, const std::vector<int>& columns);

  /// The same with the second half put back to first order. So smoothing biases nothing, and noise is not squared.
  static Expression with_details(const Expression& formula, const std::vector<int>& columns);

  /// The mean of the balance in each stretch of the run, and NaN where it is undefined throughout. The program gives a
  /// component for each independent variable, where that of time is the density.
  Vector balance(const Program& components, const Matrix& jets) const;

  /// The mean time of each stretch.
  Vector times() const { return in_stretches(grid_->axes[time_]); }

 private:
  /// The sum over space, with `weights` along each axis.
  Vector space_sum(Vector field, const std::vector<const LineOperator*>& weights) const;
  Vector in_stretches(const Vector& series) const;

  const Grid* grid_;
  std::vector<int> columns_;
  std::vector<Derivative> derivatives_;
  int time_;
  Shape shape_;
  GridFilters filters_;
  std::vector<std::vector<LineOperator>> differences_;  ///< By axis and order − 1.
  std::vector<LineOperator> windows_;                   ///< For each axis of space, the weights of w·dx.
  std::vector<LineOperator> window_slopes_;             ///< Those that give Σ w·dx·D of a field.
  LineOperator step_means_;
  Index margin_ = 0;  ///< The nodes at each end of time that have only one-sided derivatives.
};

/// The values of a program in the columns of `jets`.
Matrix values_on(const Program& program, const Matrix& jets);

}  // namespace jetflow::conservation
