#pragma once

#include <vector>

#include "core/jets/prolongation.hpp"
#include "jetflow/normal_patches.hpp"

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
  /// `block` has the points of the patch and their normals. Evaluating the ansatz loses the share `roundoff` of its
  /// size.
  PatchConditions(NormalPatch patch, const NormalBlock& block, const ProlongedAnsatz& ansatz, double roundoff);

  Index rows() const { return best_.rows(); }
  bool knows_covariance() const { return !modes_.empty(); }

  const Region& region() const { return region_; }
  double degrees_of_freedom() const { return degrees_of_freedom_; }
  double noise_degrees_of_freedom() const { return noise_degrees_of_freedom_; }

  /// With the weights that suit these unit fields, one a column. With none, those that suit all fields alike.
  WeightedRows weighted(const Matrix& fields) const;

 private:
  Matrix averaged(const Matrix& rows) const;
  void propagate(const std::vector<Matrix>& quantity_errors);
  Matrix covariance(const Matrix& fields) const;
  WeightedRows reduced(const Matrix& best, const Matrix& errors) const;

  Region region_;
  double degrees_of_freedom_;
  double noise_degrees_of_freedom_;
  Index codimension_;
  double roundoff_;
  Matrix tests_;   ///< One test function a row, one site a column.
  Matrix best_;    ///< The averaged conditions, by normal and then by test.
  Matrix errors_;  ///< Samples of their error, side by side.

  std::vector<Matrix> sensitivities_;  ///< The derivative of the conditions at the sites by each quantity.
  std::vector<Matrix> modes_;          ///< For each derivative, what unit noise does to it.
  Vector levels_;                      ///< The noise of each value.
  Matrix general_covariance_;          ///< For a field that could be any.
  WeightedRows fixed_;                 ///< The result, when the covariance is unknown.
};

}  // namespace jetflow
