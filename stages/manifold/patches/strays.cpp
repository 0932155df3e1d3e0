#include "manifold/patches/strays.hpp"

#include <algorithm>
#include <cmath>

#include "core/numerics/parallel.hpp"
#include "core/statistics/distributions.hpp"

namespace jetflow {
namespace {

struct Box {
  Eigen::ArrayXd low;
  Eigen::ArrayXd high;

  bool meets(const Box& other) const { return (low <= other.high && other.low <= high).all(); }
};

struct MarkedRow {
  Index row;
  bool departs;
};

/// Halves the rows as a k-d tree does, and finds the cells in which most rows depart.
class ClusterSearch {
 public:
  ClusterSearch(const ManifoldSamples& samples, std::vector<MarkedRow> rows, Index departing)
      : samples_(&samples),
        rate_(static_cast<double>(departing) / static_cast<double>(rows.size())),
        level_(default_significance / static_cast<double>(rows.size())) {
    search(rows, 0);
  }

  /// Around each such cell, and joined where they meet.
  std::vector<Box> boxes;

 private:
  void search(std::span<MarkedRow> rows, int axis) {
    const auto departing = static_cast<double>(std::ranges::count_if(rows, &MarkedRow::departs));
    const auto size = static_cast<double>(rows.size());
    // Even a cell of these rows alone would be no surprise.
    if (std::pow(rate_, departing) > level_) return;
    // A Poisson count of mean λ reaches k with the chance that χ² with 2k degrees of freedom stays below 2λ.
    if (2 * departing > size && 1 - chi_squared_tail(2 * rate_ * size, 2 * departing) < level_) {
      add(box_around(rows));
      return;
    }
    if (departing == size) return;
    const std::size_t half = rows.size() / 2;
    std::ranges::nth_element(rows, rows.begin() + static_cast<Index>(half), {},
                             [&](const MarkedRow& marked) { return samples_->points(marked.row, axis); });
    search(rows.first(half), (axis + 1) % samples_->dimension);
    search(rows.subspan(half), (axis + 1) % samples_->dimension);
  }

  /// The cell and its neighbours, which hold the rim of a feature.
  Box box_around(std::span<const MarkedRow> rows) const {
    const Eigen::ArrayXd first = samples_->points.row(rows.front().row).head(samples_->dimension);
    Box box{first, first};
    for (const MarkedRow& marked : rows) {
      const Eigen::ArrayXd place = samples_->points.row(marked.row).head(samples_->dimension);
      box = {box.low.min(place), box.high.max(place)};
    }
    return {2 * box.low - box.high, 2 * box.high - box.low};
  }

  void add(const Box& box) {
    const auto other = std::ranges::find_if(boxes, [&](const Box& known) { return known.meets(box); });
    if (other == boxes.end()) {
      boxes.push_back(box);
      return;
    }
    const Box both{box.low.min(other->low), box.high.max(other->high)};
    boxes.erase(other);
    add(both);
  }

  const ManifoldSamples* samples_;
  double rate_;
  double level_;  ///< The significance for one cell.
};

}  // namespace

std::vector<Index> departing_rows(const ManifoldSamples& samples, std::span<const Index> rows, const Patch& patch) {
  constexpr double tail_degrees = 8;  // What a fit leaves of a smooth function has heavier tails than noise.
  constexpr double least_error = 1e-12;
  constexpr Index block = 2048;
  const Index d = samples.dimension;
  const FittedPolynomial fit = polynomial_of(patch.expansion);
  const double bound = student_t_quantile(default_significance / static_cast<double>(2 * rows.size()), tail_degrees);
  const Eigen::RowVectorXd error = patch.expansion.level.cwiseMax(patch.flat ? flat_range : least_error);

  std::vector<std::vector<Index>> parts(block_count(std::ssize(rows), block));
  for_each_block(std::ssize(rows), block, [&](Index first, Index last) {
    const std::span<const Index> some = rows.subspan(first, last - first);
    const Matrix points = samples.points(some, Eigen::all);
    const Matrix local = (points.rowwise() - patch.origin.transpose()) * patch.frame.transpose();
    const Matrix misses = (local.rightCols(error.size()) - fit.values(local.leftCols(d))).cwiseAbs() / bound;
    std::vector<Index> suspects;
    for (Index i = 0; i < misses.rows(); ++i) {
      const double weight = samples.weights.size() > 0 ? samples.weights[some[i]] : 1;
      if ((weight * misses.row(i).array() > error.array()).any()) suspects.push_back(i);
    }
    if (suspects.empty()) return;
    // Beyond the rows that it saw, the fit has a larger error of its own.
    const Matrix fit_errors = fit.variances(local(suspects, Eigen::seqN(0, d)), {}).cwiseSqrt();
    for (Index k = 0; k < fit_errors.rows(); ++k) {
      const bool departs = (misses.row(suspects[k]).array() > fit_errors.row(k).array().max(error.array())).any();
      if (departs) parts[first / block].push_back(some[suspects[k]]);
    }
  });
  std::vector<Index> departing;
  for (const std::vector<Index>& part : parts) departing.insert(departing.end(), part.begin(), part.end());
  return departing;
}

std::vector<std::vector<Index>> clusters_among(const ManifoldSamples& samples, std::span<const Index> rows,
                                               const std::vector<Index>& departing) {
  if (departing.empty()) return {};
  std::vector<MarkedRow> marked;
  marked.reserve(rows.size());
  for (const Index row : rows) marked.push_back({row, std::ranges::binary_search(departing, row)});
  const ClusterSearch search(samples, std::move(marked), std::ssize(departing));
  std::vector<std::vector<Index>> clusters;
  for (const Box& box : search.boxes) {
    std::vector<Index>& cluster = clusters.emplace_back();
    for (const Index row : departing) {
      const Eigen::ArrayXd place = samples.points.row(row).head(samples.dimension);
      if (box.meets({place, place})) cluster.push_back(row);
    }
  }
  return clusters;
}

}  // namespace jetflow
