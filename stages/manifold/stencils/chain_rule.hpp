#pragma once

#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "jetflow/point_cloud.hpp"

namespace jetflow {

/// The derivatives of the next order from the tangents of a cloud. With A the tangents' rows for the independent
/// variables and the parameters, and B those for the highest derivatives, they are entries of B·A⁻¹.
class ChainRule {
 public:
  explicit ChainRule(const PointCloud& cloud);

  /// Writes the new derivatives at the centre of `stencil`. Returns false where the manifold folds over the
  /// independent variables within the stencil, so that they mean nothing.
  bool apply(const Eigen::Map<const Matrix>& tangents, std::span<const std::int32_t> stencil, double* derivatives);

 private:
  bool invert();
  bool folds(const Eigen::Map<const Matrix>& tangents, std::span<const std::int32_t> stencil) const;

  const RowMatrix* points_;
  std::vector<Index> base_;                       ///< The columns of the independent variables and the parameters.
  std::vector<std::pair<Index, Index>> sources_;  ///< Each new derivative is that of a column by a variable.
  RowMatrix elimination_;                         ///< [A | I], and then [I | A⁻¹].
};

}  // namespace jetflow
