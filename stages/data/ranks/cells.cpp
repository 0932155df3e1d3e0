#include "data/ranks/cells.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>
#include <span>

#include "data/ranks/sharing.hpp"

namespace jetflow {
namespace {

/// The cells then differ in size by a few percent.
constexpr double sampled_rows_in_a_cell = 1000;

/// A k-d tree with a leaf for each rank. The cut between the ranks below r and those from r on is number r.
class Cuts {
 public:
  Cuts(const RowMatrix& sample, Index axes, int ranks) : sample_(sample), axes_(axes), cuts_(ranks) {
    std::vector<Index> rows(sample.rows());
    std::iota(rows.begin(), rows.end(), 0);
    cut(rows, 0, ranks);
  }

  int rank_of(const double* point) const {
    int first = 0;
    for (auto last = static_cast<int>(cuts_.size()); last - first > 1;) {
      const int middle = (first + last) / 2;
      const Cut& at = cuts_[middle];
      (precedes(point, &sample_(at.row, 0), at.axis) ? last : first) = middle;
    }
    return first;
  }

 private:
  struct Cut {
    Index axis = 0;
    Index row = 0;  ///< The first of the sample on the upper side.
  };

  /// The other columns break ties, so that a grid with few values on an axis is cut evenly too.
  bool precedes(const double* a, const double* b, Index axis) const {
    if (a[axis] != b[axis]) return a[axis] < b[axis];
    return std::lexicographical_compare(a, a + sample_.cols(), b, b + sample_.cols());
  }

  Index widest_axis(std::span<const Index> rows) const {
    Vector widths(axes_);
    for (Index axis = 0; axis < axes_; ++axis) {
      const auto [low, high] = std::ranges::minmax(rows, {}, [&](Index row) { return sample_(row, axis); });
      widths[axis] = sample_(high, axis) - sample_(low, axis);
    }
    Index widest = 0;
    widths.maxCoeff(&widest);
    return widest;
  }

  void cut(std::span<Index> rows, int first, int last) {
    if (last - first == 1) return;
    const int middle = (first + last) / 2;
    const Index axis = widest_axis(rows);
    const std::size_t below = rows.size() * (middle - first) / (last - first);
    std::ranges::sort(rows, [&](Index a, Index b) { return precedes(&sample_(a, 0), &sample_(b, 0), axis); });
    cuts_[middle] = {axis, rows[below]};
    cut(rows.first(below), first, middle);
    cut(rows.subspan(below), middle, last);
  }

  const RowMatrix& sample_;
  Index axes_;
  std::vector<Cut> cuts_;
};

/// The same rows on every rank, to which each contributes in proportion to what it has.
RowMatrix common_sample(Ranks& ranks, const PointCloud& cloud) {
  const auto size = static_cast<double>(cloud.size());
  const auto count = std::lround(std::ceil(sampled_rows_in_a_cell * ranks.count() * size / cloud.samples));
  std::vector<double> own;
  for (Index i = 0; i < count; ++i) {
    // Unlike a fixed stride, steps of the golden ratio cannot fall in with the period of a grid.
    const auto row = cloud.points.row(static_cast<Index>(size * std::fmod(i * std::numbers::phi, 1.0)));
    own.insert(own.end(), row.begin(), row.end());
  }
  const std::vector<double> all = from_all(ranks, own);
  return Eigen::Map<const RowMatrix>(all.data(), std::ssize(all) / cloud.points.cols(), cloud.points.cols());
}

}  // namespace

void deal_cells(Ranks& ranks, PointCloud& cloud) {
  const RowMatrix sample = common_sample(ranks, cloud);
  const JetSpace& space = cloud.space;
  const Cuts cuts(sample, space.independent.empty() ? space.dimension() : space.independent_count(), ranks.count());
  std::vector<int> destinations(cloud.size());
  for (Index row = 0; row < cloud.size(); ++row) destinations[row] = cuts.rank_of(&cloud.points(row, 0));
  move_rows(ranks, cloud, destinations);
  ranks.hold_cells = true;
}

}  // namespace jetflow
