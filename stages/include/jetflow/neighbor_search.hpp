#pragma once

#include <memory>
#include <vector>

#include "jetflow/export.hpp"
#include "jetflow/matrix.hpp"

namespace jetflow {

struct Neighbor {
  double squared_distance = 0;
  Index row = 0;

  auto operator<=>(const Neighbor&) const = default;
};

/// A k-d tree for arbitrary query points. It may be queried from many threads at once.
class JETFLOW_API NeighborSearch {
 public:
  explicit NeighborSearch(RowMatrix points);
  NeighborSearch(NeighborSearch&&) noexcept;
  NeighborSearch& operator=(NeighborSearch&&) noexcept;
  ~NeighborSearch();

  const RowMatrix& points() const;

  /// The `count` points nearest to `query`, or all if there are fewer, by distance and then by row.
  std::vector<Neighbor> nearest(const Eigen::Ref<const Eigen::RowVectorXd>& query, Index count) const;

 private:
  struct Tree;
  std::unique_ptr<const Tree> tree_;
};

}  // namespace jetflow
