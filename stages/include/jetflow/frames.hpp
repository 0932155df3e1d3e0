#pragma once

#include <string_view>

#include "jetflow/matrix.hpp"

namespace jetflow {

/// The tangent space at the centre of each stencil. The normals are its orthogonal complement.
struct Frames {
  static constexpr std::string_view payload_name = "Frames";

  int dimension = 0;  ///< The number of tangents at each point.

  /// A row for each stencil: its orthonormal tangents, one after another, or zeros when it determines none.
  RowMatrix tangents;

  bool is_defined(Index stencil) const { return !tangents.row(stencil).isZero(0); }

  /// One tangent a column.
  Eigen::Map<const Matrix> operator[](Index stencil) const {
    return {tangents.row(stencil).data(), tangents.cols() / dimension, dimension};
  }
};

}  // namespace jetflow
