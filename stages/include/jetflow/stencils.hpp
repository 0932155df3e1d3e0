#pragma once

#include <cstdint>
#include <span>
#include <string_view>

#include "jetflow/matrix.hpp"
#include "jetflow/point_cloud.hpp"

namespace jetflow {

/// The neighbourhoods on which local fits are made, as lists of a cloud's rows. They may differ in length and come in
/// any order, though fits run fastest when consecutive ones lie close together. A point is the centre of one stencil
/// at most, and no stencil crosses runs.
struct Stencils {
  static constexpr std::string_view payload_name = "Stencils";

  Eigen::VectorX<std::int32_t> rows;                              ///< The stencils, one after another.
  Eigen::VectorX<Index> starts = Eigen::VectorX<Index>::Zero(1);  ///< Where each begins in `rows`, and then the end.

  Index size() const { return starts.size() - 1; }

  /// The centre first, and then its neighbours in any order.
  std::span<const std::int32_t> operator[](Index stencil) const {
    return {rows.data() + starts[stencil], rows.data() + starts[stencil + 1]};
  }
};

/// The dimension of the manifold that the stencils of a cloud lie on.
inline int manifold_dimension(const PointCloud& cloud) {
  return cloud.dimension.value_or(cloud.space.independent_count() + static_cast<int>(cloud.parameters.size()));
}

}  // namespace jetflow
