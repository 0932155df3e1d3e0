#pragma once

#include <jetflow/matrix.hpp>
#include <nanoflann.hpp>
#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>

#include <cstdint>
#include <functional>
#include <utility>
#include <vector>

namespace fill_distance {

using jetflow::Index;
using jetflow::RowMatrix;

/// The points of one run, and a search among them.
class Run {
 public:
  explicit Run(RowMatrix points) : points_(std::move(points)), tree_(points_.cols(), std::cref(points_), leaf_size) {}

  const RowMatrix& points() const { return points_; }
  Index size() const { return points_.rows(); }

  /// The `count` points nearest to point `centre`, itself included, by distance.
  std::vector<Index> nearest(Index centre, Index count) const {
    std::vector<Index> found(std::min(count, size()));
    std::vector<double> squared_distances(found.size());
    tree_.query(&points_(centre, 0), found.size(), found.data(), squared_distances.data());
    return found;
  }

  /// The other points that are nearer to point `centre` than `radius`.
  std::vector<Index> within(Index centre, double radius) const {
    std::vector<std::pair<Index, double>> matches;
    nanoflann::SearchParams unsorted;
    unsorted.sorted = false;
    tree_.index->radiusSearch(&points_(centre, 0), radius * radius, matches, unsorted);
    std::vector<Index> found;
    for (const auto& match : matches) {
      if (match.first != centre) found.push_back(match.first);
    }
    return found;
  }

  /// Calls `body(point)` for each point, in parallel.
  void for_each_point(const std::function<void(Index)>& body) const {
    // Without isolation a thread that waits here could start on another run of a batch.
    tbb::this_task_arena::isolate([&] { tbb::parallel_for(Index{0}, size(), body); });
  }

 private:
  static constexpr int leaf_size = 32;

  RowMatrix points_;
  nanoflann::KDTreeEigenMatrixAdaptor<RowMatrix, -1, nanoflann::metric_L2_Simple> tree_;
};

}  // namespace fill_distance
