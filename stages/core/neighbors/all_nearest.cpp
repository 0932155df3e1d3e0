// A leaf's queries are answered together. All points within a radius of the leaf become candidates, and a query is
// settled when enough of them lie within that radius of the query itself, as no other point can then be nearer. The
// radius is guessed from the leaf before, and widened for the queries that are left.
#include "core/neighbors/all_nearest.hpp"

#include <algorithm>
#include <array>
#include <limits>
#include <vector>

#include "core/neighbors/distances.hpp"
#include "core/numerics/parallel.hpp"
#include "jetflow/neighbor_search.hpp"

namespace jetflow {
namespace {

constexpr Index leaves_in_a_task = 16;

// Factors on the squared radius: from the farthest neighbour in one leaf to the guess for the next, and from one
// attempt to the next.
constexpr double guess_margin = 1.2;
constexpr double widening = 2;

/// Covers the difference in rounding between a distance and its bounds.
constexpr double bound_slack = 1 + 1e-12;

class LeafSearch {
 public:
  LeafSearch(const SpatialTree& tree, Index count, std::int32_t* stencils)
      : tree_(tree), count_(count), stencils_(stencils), low_(tree.low.cols()), high_(tree.low.cols()) {}

  void answer(Index leaf) {
    const auto [first, last] = tree_.positions(leaf);
    open_.clear();
    for (Index position = first; position < last; ++position) open_.push_back(position);
    const double certain = certain_radius(leaf);
    radius_ = std::min(certain, farthest_ > 0 ? guess_margin * farthest_ : certain / 8);
    farthest_ = 0;
    for (double factor = widening; !open_.empty(); factor *= widening) {
      collect_candidates(leaf);
      std::erase_if(open_, [this, start = first](Index position) { return settle(position, position - start); });
      radius_ = std::min(certain, factor * radius_);
    }
  }

 private:
  /// A squared radius that holds a whole stencil for every point of the leaf.
  double certain_radius(Index node) const {
    while (tree_.positions(node).second - tree_.positions(node).first < count_) node /= 2;
    constexpr double least = 1e-300;  // Leaves room to divide by it when all the points coincide.
    return bound_slack * (tree_.high.row(node) - tree_.low.row(node)).squaredNorm() + least;
  }

  /// The leaf's own points first, and then all others within the radius of the box around the open queries.
  void collect_candidates(Index leaf) {
    for (Index c = 0; c < low_.size(); ++c) {
      low_[c] = high_[c] = tree_.coordinates(open_.front(), c);
      for (const Index position : open_) {
        low_[c] = std::min(low_[c], tree_.coordinates(position, c));
        high_[c] = std::max(high_[c], tree_.coordinates(position, c));
      }
    }
    size_ = 0;
    add_leaf(leaf, std::numeric_limits<double>::infinity());
    for (Index node = leaf; node > 1; node /= 2) visit(node ^ 1);

    if (columns_.rows() < size_ + distance_padding) columns_.setZero(2 * size_ + distance_padding, low_.size());
    for (Index c = 0; c < low_.size(); ++c) {
      for (Index i = 0; i < size_; ++i) columns_(i, c) = tree_.coordinates(candidates_[i], c);
    }
    for (Index i = 0; i < size_; ++i) candidates_[i] = tree_.rows[candidates_[i]];
  }

  void visit(Index node) {
    const double gap = (tree_.low.row(node) - high_).cwiseMax(low_ - tree_.high.row(node)).cwiseMax(0.0).squaredNorm();
    if (gap > bound_slack * radius_) return;
    if (node >= tree_.leaves) {
      add_leaf(node, bound_slack * radius_);
    } else {
      visit(2 * node);
      visit(2 * node + 1);
    }
  }

  void add_leaf(Index leaf, double reach) {
    const auto [first, last] = tree_.positions(leaf);
    const Index room = size_ + last - first + distance_padding;
    if (std::ssize(candidates_) < room) {
      candidates_.resize(2 * room);
      distances_.resize(2 * room);
      near_.resize(2 * room);
      bins_.resize(2 * room);
    }
    const PointColumns points{&tree_.coordinates(first, 0), last - first, low_.size(), tree_.coordinates.rows()};
    squared_distances_to_box(points, low_.data(), high_.data(), distances_.data());
    Index size = size_;
    for (Index position = first; position < last; ++position) {
      candidates_[size] = static_cast<std::int32_t>(position);
      size += static_cast<Index>(distances_[position - first] <= reach);
    }
    size_ = size;
  }

  /// Writes the stencil of the point at `position`, which is candidate number `own`, if the radius holds one.
  bool settle(Index position, Index own) {
    squared_distances_to_point({columns_.data(), size_, columns_.cols(), columns_.rows()}, own, distances_.data());
    distances_[own] = std::numeric_limits<double>::infinity();
    Index within = 0;
    for (Index i = 0; i < size_; ++i) {
      near_[within] = static_cast<std::int32_t>(i);
      within += static_cast<Index>(distances_[i] <= radius_);
    }
    if (within < count_ - 1) return false;
    std::int32_t* const stencil = stencils_ + position * count_;
    stencil[0] = candidates_[own];
    select(within, stencil + 1);
    return true;
  }

  /// Picks the nearest from `near_` by a histogram of their distances, so that only one bin has to be sorted.
  void select(Index within, std::int32_t* chosen) {
    constexpr int bin_count = 64;
    const double scale = (bin_count - 1) / radius_;
    std::array<std::int32_t, bin_count> histogram{};
    for (Index i = 0; i < within; ++i) {
      bins_[i] = static_cast<std::int32_t>(scale * distances_[near_[i]]);
      ++histogram[bins_[i]];
    }
    int last_bin = 0;
    for (Index total = histogram[0]; total < count_ - 1; total += histogram[last_bin]) ++last_bin;

    Index taken = 0;
    Index undecided = 0;
    for (Index i = 0; i < within; ++i) {
      const std::int32_t candidate = near_[i];
      const int bin = bins_[i];
      chosen[taken] = candidates_[candidate];
      taken += static_cast<Index>(bin < last_bin);
      near_[undecided] = candidate;
      undecided += static_cast<Index>(bin == last_bin);
    }
    border_.clear();
    for (Index i = 0; i < undecided; ++i) border_.push_back({distances_[near_[i]], candidates_[near_[i]]});
    const Index missing = count_ - 1 - taken;
    if (missing < undecided) std::ranges::nth_element(border_, border_.begin() + missing);
    for (Index i = 0; i < missing; ++i) chosen[taken + i] = static_cast<std::int32_t>(border_[i].row);
    farthest_ = std::max(farthest_, (last_bin + 1) / scale);
  }

  const SpatialTree& tree_;
  Index count_;
  std::int32_t* stencils_;

  double radius_ = 0;    ///< Squared, like all distances here.
  double farthest_ = 0;  ///< Of the neighbours found for the current leaf.
  std::vector<Index> open_;
  Eigen::RowVectorXd low_;
  Eigen::RowVectorXd high_;

  Index size_ = 0;                        ///< The number of candidates.
  std::vector<std::int32_t> candidates_;  ///< Their positions while they are collected, and then their rows.
  Matrix columns_;
  std::vector<double> distances_;
  std::vector<std::int32_t> near_;
  std::vector<std::int32_t> bins_;
  std::vector<Neighbor> border_;
};

}  // namespace

void all_nearest(const SpatialTree& tree, Index count, std::int32_t* stencils, const std::function<void(Index)>& done) {
  for_each_block(tree.leaves, leaves_in_a_task, [&](Index first, Index last) {
    LeafSearch search(tree, count, stencils);
    for (Index leaf = first; leaf < last; ++leaf) search.answer(tree.leaves + leaf);
    done(tree.positions(tree.leaves + last - 1).second - tree.positions(tree.leaves + first).first);
  });
}

}  // namespace jetflow
