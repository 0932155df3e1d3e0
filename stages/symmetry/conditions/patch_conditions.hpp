#pragma once

#include <vector>

#include "core/jets/prolongation.hpp"
#include "manifold/patches/surface.hpp"

namespace jetflow {

/// Conditions in units of their error, as in the payload Conditions.
struct WeightedRows {
  Matrix factor;
  Matrix error;
};

/// The invariance condition on one patch, averaged against smooth test functions.
///
/// Under white noise the covariance of those averages is known, and dividing it out gives each its due weight. It
/// depends on the generator, so the caller iterates. Other errors are known only in size, and give one fixed weight.
class PatchConditions {
 public:
  /// `least_tests` are wanted for each normal. Evaluating the ansatz loses the share `roundoff` of its size.
  PatchConditions(const Atlas& atlas, Index patch, const ProlongedAnsatz& ansatz, Index least_tests, double roundoff);

  Index rows() const { return best_.rows(); }
  bool knows_covariance() const { return !modes_.empty(); }

  /// The number of independent parts in the error of the weighted rows.
  double freedom() const;

  /// With the weights that suit these unit fields, one a column. With none, those that suit all fields alike.
  WeightedRows weighted(const Matrix& fields) const;

 private:
  Matrix averaged(const Matrix& rows) const;
  void measure_sensitivities(const Surface& surface, const ProlongedAnsatz& ansatz, const Matrix& rows);
  void propagate(const std::vector<Matrix>& germ_errors);
  Matrix covariance(const Matrix& fields) const;
  WeightedRows reduced(const Matrix& best, const Matrix& errors) const;

  Index codimension_;
  double roundoff_;
  Matrix tests_;   ///< One test function a row, one site a column.
  Matrix best_;    ///< The averaged conditions, by normal and then by test.
  Matrix errors_;  ///< Samples of their error, side by side.

  std::vector<Matrix> sensitivities_;  ///< The derivative of the conditions at the sites by each column of the germs.
  std::vector<Matrix> modes_;          ///< For each derivative of the germs, what unit noise does to it.
  Vector levels_;                      ///< The noise of each value.
  Matrix general_covariance_;          ///< For a field that could be any.
  WeightedRows fixed_;                 ///< The result, when the covariance is unknown.
};

}  // namespace jetflow
