#pragma once

#include <cstdint>
#include <span>
#include <utility>

#include "jetflow/matrix.hpp"

namespace jetflow {

/// A balanced k-d tree, built in parallel, that holds its points in spatial order. Node 1 is the root, and the
/// children of node i are 2i and 2i + 1.
struct SpatialTree {
  /// A tree of the given rows of `points`.
  SpatialTree(const RowMatrix& points, std::span<const std::int32_t> chosen_rows);

  /// The positions of a node's points: the first, and one past the last.
  std::pair<Index, Index> positions(Index node) const;

  Index leaves;                       ///< Their number, and the node of the first.
  Eigen::VectorX<std::int32_t> rows;  ///< For each position.
  Matrix coordinates;                 ///< For each position, and then `distance_padding` rows of zeros.
  RowMatrix low;                      ///< The corners of each node's bounding box.
  RowMatrix high;
};

}  // namespace jetflow
