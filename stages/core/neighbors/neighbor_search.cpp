#include "jetflow/neighbor_search.hpp"

#include <nanoflann.hpp>

#include <algorithm>
#include <cstdint>
#include <limits>
#include <utility>

namespace jetflow {
namespace {

/// Keeps the nearest points in a heap, where nanoflann's own sorted list would cost count² for a wide stencil.
struct NearestSoFar {
  std::size_t count;
  std::vector<Neighbor> heap;

  bool full() const { return heap.size() == count; }

  // NOLINTNEXTLINE(readability-identifier-naming): nanoflann calls it by this name
  double worstDist() const {
    // The margin lets points that tie with the worst be offered too, whatever the rounding in the tree's bounds.
    return full() ? heap.front().squared_distance * (1 + 1e-12) + std::numeric_limits<double>::min()
                  : std::numeric_limits<double>::infinity();
  }

  // NOLINTNEXTLINE(readability-identifier-naming): nanoflann calls it by this name
  bool addPoint(double squared_distance, std::uint32_t row) {
    const Neighbor offered{squared_distance, row};
    if (full()) {
      if (heap.front() < offered) return true;
      std::ranges::pop_heap(heap);
      heap.pop_back();
    }
    heap.push_back(offered);
    std::ranges::push_heap(heap);
    return true;
  }
};

}  // namespace

struct NeighborSearch::Tree {
  /// The rows of a matrix, as nanoflann reads them.
  struct SearchedRows {
    RowMatrix points;

    std::size_t kdtree_get_point_count() const { return points.rows(); }
    double kdtree_get_pt(std::size_t row, std::size_t column) const {
      return points.data()[row * points.cols() + column];
    }

    template <class Box>
    bool kdtree_get_bbox(Box& /*box*/) const {
      return false;
    }
  };

  static constexpr int leaf_size = 32;

  explicit Tree(RowMatrix points)
      : rows{std::move(points)},
        index(static_cast<int>(rows.points.cols()), rows, nanoflann::KDTreeSingleIndexAdaptorParams(leaf_size)) {}

  SearchedRows rows;
  nanoflann::KDTreeSingleIndexAdaptor<nanoflann::L2_Simple_Adaptor<double, SearchedRows>, SearchedRows> index;
};

NeighborSearch::NeighborSearch(RowMatrix points) : tree_(std::make_unique<Tree>(std::move(points))) {}
NeighborSearch::NeighborSearch(NeighborSearch&&) noexcept = default;
NeighborSearch& NeighborSearch::operator=(NeighborSearch&&) noexcept = default;
NeighborSearch::~NeighborSearch() = default;

const RowMatrix& NeighborSearch::points() const { return tree_->rows.points; }

std::vector<Neighbor> NeighborSearch::nearest(const Eigen::Ref<const Eigen::RowVectorXd>& query, Index count) const {
  NearestSoFar found{static_cast<std::size_t>(std::clamp<Index>(count, 0, points().rows())), {}};
  if (found.count == 0) return {};
  found.heap.reserve(found.count);
  tree_->index.findNeighbors(found, query.data(), nanoflann::SearchParams());
  std::ranges::sort(found.heap);
  return std::move(found.heap);
}

}  // namespace jetflow
