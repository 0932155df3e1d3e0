#pragma once

#include <cstdint>
#include <vector>

#include "jetflow/point_cloud.hpp"

namespace jetflow {

/// More rows than this help only against noise, and slowly.
inline constexpr int ample_sample = 400'000;

/// About `most_rows` of the distinct rows, in an order that looks random and depends on their content alone.
PointCloud shuffled_sample(const PointCloud& cloud, int most_rows = ample_sample);

/// Draws the rows of `shuffled_sample` from rows that arrive in parts, and holds at most about twice as many.
/// They are the first `cloud.samples` rows of the cloud, which may have further columns behind its variables.
class RowDraw {
 public:
  RowDraw(PointCloud& cloud, double most_rows) : cloud_(cloud), most_rows_(most_rows) {}

  /// Counts the rows that were appended since the last call, and removes those that cannot be in the sample.
  void sift();

  /// For each run, the rows that have arrived.
  const std::vector<double>& run_sizes() const { return sizes_; }

  /// Leaves what the cloud has of the sample of runs with these sizes. The runs may have been numbered anew.
  void finish(const std::vector<double>& run_sizes);

 private:
  void settle(const std::vector<double>& run_sizes);
  void sift_from(Index first);

  PointCloud& cloud_;
  double most_rows_;
  Index sifted_ = 0;
  std::vector<double> sizes_;
  std::vector<std::uint64_t> keys_;
  std::vector<double> shares_;  ///< They only fall.
};

}  // namespace jetflow
