#pragma once

#include <functional>
#include <vector>

#include "jetflow/matrix.hpp"

namespace jetflow {

/// Σ coefficients[k] · (column terms[k]).
struct Combination {
  std::vector<int> terms;
  Vector coefficients;
};

/// A least-squares fit of one column, the target, by a growing set of others. It works on the inner products of unit
/// columns, where a step is cheap, and so it resolves residuals down to about 1e-7 only.
class SubsetRegression {
 public:
  /// Only columns with 1 in `allowed` are taken, and no more than `capacity`.
  SubsetRegression(const Matrix& gram, Vector allowed, int target, int capacity);

  /// Takes the column, unless it is not allowed or depends on those taken.
  void add(int term);

  /// Takes, `count` times over, the column that lowers the residual most.
  void grow(int count);

  /// Shows the fit as a combination that nearly vanishes, the target first. Then drops the column that is missed
  /// least and shows the rest, and so on down to one column.
  void eliminate(const std::function<void(const Combination&)>& visit) const;

 private:
  const Matrix& gram_;
  int target_;
  std::vector<int> taken_;
  Matrix projections_;  ///< Of every column (a row here) on the orthonormal basis of those taken.
  Vector remainders_;   ///< The squared length of what is left of each column. Zero if it is not allowed.
  Vector overlaps_;     ///< The inner product of that with what is left of the target.
};

}  // namespace jetflow
