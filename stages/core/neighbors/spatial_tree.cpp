#include "core/neighbors/spatial_tree.hpp"

#include <algorithm>
#include <bit>
#include <vector>

#include "core/neighbors/distances.hpp"
#include "core/numerics/parallel.hpp"

namespace jetflow {
namespace {

/// A leaf's queries share one search of the tree, but the more they are, the more candidates each has to look at.
constexpr Index largest_leaf = 32;

constexpr Index smallest_parallel_node = 2048;

struct KeyedRow {
  double key;
  std::int32_t row;
};

/// The coordinate in which a sample of the points spreads most.
Index widest_axis(const RowMatrix& points, std::span<const KeyedRow> entries) {
  const std::size_t step = std::max<std::size_t>(1, entries.size() / 16) | 1U;
  Index axis = 0;
  double widest = 0;
  for (Index c = 0; c < points.cols(); ++c) {
    double least = points(entries.back().row, c);
    double most = least;
    for (std::size_t i = 0; i < entries.size(); i += step) {
      least = std::min(least, points(entries[i].row, c));
      most = std::max(most, points(entries[i].row, c));
    }
    if (most - least > widest) {
      widest = most - least;
      axis = c;
    }
  }
  return axis;
}

/// std::nth_element, after a few partitions that have no branch to mispredict have narrowed the range down.
void split_at(KeyedRow* first, KeyedRow* middle, KeyedRow* last) {
  while (last - first > 8) {
    const Index size = last - first;
    const double early = first[size / 4].key;
    const double late = first[size - size / 4].key;
    const double pivot = std::clamp(first[size / 2].key, std::min(early, late), std::max(early, late));
    KeyedRow* cut = first;
    for (KeyedRow* entry = first; entry != last; ++entry) {
      const bool below = entry->key < pivot;
      std::swap(*entry, *cut);
      cut += static_cast<Index>(below);
    }
    (cut <= middle ? first : last) = cut;
    if (last - first > size - size / 16 - 1) break;
  }
  std::nth_element(first, middle, last, [](const KeyedRow& a, const KeyedRow& b) { return a.key < b.key; });
}

void fill_leaf(SpatialTree& tree, Index node, const RowMatrix& points, const KeyedRow* entries) {
  const auto [first, last] = tree.positions(node);
  for (Index i = first; i < last; ++i) {
    tree.rows[i] = entries[i].row;
    for (Index c = 0; c < points.cols(); ++c) tree.coordinates(i, c) = points(entries[i].row, c);
  }
  tree.low.row(node) = tree.coordinates.middleRows(first, last - first).colwise().minCoeff();
  tree.high.row(node) = tree.coordinates.middleRows(first, last - first).colwise().maxCoeff();
}

void build_node(SpatialTree& tree, Index node, const RowMatrix& points, KeyedRow* entries) {
  if (node >= tree.leaves) {
    fill_leaf(tree, node, points, entries);
    return;
  }
  const auto [first, last] = tree.positions(node);
  const Index axis = widest_axis(points, {entries + first, entries + last});
  for (Index i = first; i < last; ++i) entries[i].key = points(entries[i].row, axis);
  split_at(entries + first, entries + tree.positions(2 * node).second, entries + last);

  const auto build_child = [&](Index side) { build_node(tree, 2 * node + side, points, entries); };
  if (last - first >= smallest_parallel_node) {
    for_each_index(2, build_child);
  } else {
    build_child(0);
    build_child(1);
  }
  tree.low.row(node) = tree.low.row(2 * node).cwiseMin(tree.low.row(2 * node + 1));
  tree.high.row(node) = tree.high.row(2 * node).cwiseMax(tree.high.row(2 * node + 1));
}

}  // namespace

SpatialTree::SpatialTree(const RowMatrix& points, std::span<const std::int32_t> chosen_rows)
    : leaves(static_cast<Index>(std::bit_ceil<std::size_t>(block_count(std::ssize(chosen_rows), largest_leaf)))),
      rows(chosen_rows.size()),
      coordinates(rows.size() + distance_padding, points.cols()),
      low(2 * leaves, points.cols()),
      high(2 * leaves, points.cols()) {
  coordinates.bottomRows(distance_padding).setZero();
  std::vector<KeyedRow> entries(chosen_rows.size());
  for (std::size_t i = 0; i < entries.size(); ++i) entries[i].row = chosen_rows[i];
  build_node(*this, 1, points, entries.data());
}

std::pair<Index, Index> SpatialTree::positions(Index node) const {
  const auto level = std::bit_width(static_cast<std::size_t>(node)) - 1;
  const Index place = node - (Index{1} << level);
  return {(place * rows.size()) >> level, ((place + 1) * rows.size()) >> level};
}

}  // namespace jetflow
