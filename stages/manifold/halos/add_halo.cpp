#include <algorithm>
#include <limits>
#include <map>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "core/neighbors/spatial_tree.hpp"
#include "core/numerics/limits.hpp"
#include "data/ranks/parcel.hpp"
#include "data/ranks/sharing.hpp"
#include "data/rows/clouds.hpp"
#include "jetflow/stage.hpp"
#include "manifold/stencils/fit_size.hpp"
#include "manifold/stencils/frame_checks.hpp"

namespace jetflow {
namespace {

/// A tree for each run that has rows here, by the run's name.
using RunTrees = std::map<std::string, SpatialTree>;

/// The low corner, and then the high one.
using Corners = Eigen::RowVectorXd;

RunTrees trees_of_runs(const PointCloud& cloud) {
  RunTrees trees;
  const std::vector<std::vector<std::int32_t>> runs = rows_of_runs(cloud);
  for (std::size_t run = 0; run < runs.size(); ++run) {
    if (!runs[run].empty()) trees.try_emplace(cloud.runs.empty() ? "" : cloud.run_names[run], cloud.points, runs[run]);
  }
  return trees;
}

/// Whether two boxes in `size` dimensions overlap. The first has its corners one after the other.
bool overlap(const double* corners, const double* low, const double* high, Index size) {
  for (Index axis = 0; axis < size; ++axis) {
    if (high[axis] < corners[axis] || low[axis] > corners[size + axis]) return false;
  }
  return true;
}

/// Boxes that hold the `count` nearest points of each point of a tree. In a node with that many points, they are no
/// farther than the node's diagonal.
std::vector<Corners> reaches_of(const SpatialTree& tree, Index count) {
  Index nodes = tree.leaves;
  while (nodes > 1 && tree.rows.size() / nodes < count) nodes /= 2;
  std::vector<Corners> boxes;
  for (Index node = nodes; node < 2 * nodes; ++node) {
    const double reach = tree.rows.size() < count ? std::numeric_limits<double>::infinity()
                                                  : (tree.high.row(node) - tree.low.row(node)).norm();
    boxes.emplace_back(2 * tree.low.cols()) << tree.low.row(node).array() - reach, tree.high.row(node).array() + reach;
  }
  return boxes;
}

/// For each other rank, the boxes that reach into its cell, and the run of each.
std::vector<std::string> halo_requests(Ranks& ranks, const RowMatrix& points, const RunTrees& trees, Index count) {
  const Index size = points.cols();
  Corners own(2 * size);
  own << points.colwise().minCoeff(), points.colwise().maxCoeff();
  const std::vector<double> cells = from_all(ranks, {own.begin(), own.end()});
  std::vector<std::vector<std::string>> runs(ranks.count());
  std::vector<std::vector<double>> corners(ranks.count());
  for (const auto& [run, tree] : trees) {
    for (const Corners& box : reaches_of(tree, count)) {
      for (int rank = 0; rank < ranks.count(); ++rank) {
        const double* const low = &cells[2 * size * rank];
        if (rank == ranks.rank() || !overlap(box.data(), low, low + size, size)) continue;
        runs[rank].push_back(run);
        corners[rank].insert(corners[rank].end(), box.begin(), box.end());
      }
    }
  }
  std::vector<std::string> requests(ranks.count());
  for (int rank = 0; rank < ranks.count(); ++rank) {
    pack(requests[rank], runs[rank]);
    pack(requests[rank], corners[rank]);
  }
  return requests;
}

void mark_rows_in(const double* box, const RowMatrix& points, const SpatialTree& tree, Index node,
                  std::vector<bool>& marks) {
  if (!overlap(box, &tree.low(node, 0), &tree.high(node, 0), points.cols())) return;
  if (node < tree.leaves) {
    for (const Index child : {2 * node, 2 * node + 1}) mark_rows_in(box, points, tree, child, marks);
    return;
  }
  const auto [first, last] = tree.positions(node);
  for (const std::int32_t row : tree.rows.segment(first, last - first)) {
    if (overlap(box, &points(row, 0), &points(row, 0), points.cols())) marks[row] = true;
  }
}

std::string requested_rows(const std::string& request, const PointCloud& cloud, const RunTrees& trees) {
  Unpacker lists(request);
  const std::vector<std::string> runs = lists.texts();
  const std::vector<double> corners = lists.list<double>();
  if (runs.empty()) return {};
  std::vector<bool> marks(cloud.size());
  for (std::size_t box = 0; box < runs.size(); ++box) {
    if (const auto tree = trees.find(runs[box]); tree != trees.end())
      mark_rows_in(&corners[2 * cloud.points.cols() * box], cloud.points, tree->second, 1, marks);
  }
  std::vector<std::int32_t> rows;
  for (std::int32_t row = 0; row < cloud.size(); ++row) {
    if (marks[row]) rows.push_back(row);
  }
  return packed_rows(cloud, rows);
}

/// From each other rank, its rows that may be among the `count` nearest to one of this rank's.
std::vector<std::string> halo_parcels(Ranks& ranks, const PointCloud& cloud, Index count) {
  const RunTrees trees = trees_of_runs(cloud);
  std::vector<std::string> parcels = ranks.exchange(halo_requests(ranks, cloud.points, trees, count));
  for (std::string& parcel : parcels) parcel = requested_rows(parcel, cloud, trees);
  return ranks.exchange(std::move(parcels));
}

class AddHalo final : public Stage {
  Input<PointCloud> cell{this, "cloud"};
  Output<PointCloud> widened{this, "cloud", "The cell's rows, and then those of its halo"};
  Option<std::optional<int>> count{this, "count", "Points in the stencils to come", between(2, limits::stencil_size)};
  Option<std::optional<int>> degree{this, "degree", "Degree of the fits to come", between(1, limits::fit_degree)};

  void run(Context& context) const override {
    Ranks& ranks = cell_ranks();
    if (ranks.count() == 1) {
      context.put(widened, context.share(cell));
      return;
    }
    const PointCloud& own = context.get(cell);
    const int dimension = checked_dimension(own);
    const int fit_degree = (*degree).value_or(degree_for_run(dimension, own.samples));
    require_fit_within_limits(dimension, fit_degree);
    // A run needs room for two stencils, or `neighbors` would take it for short and lower the degree.
    const int nearest = (*count).value_or(2 * ample_points(dimension, fit_degree));
    std::vector<std::string> halo = halo_parcels(ranks, own, nearest);
    PointCloud result = own;
    append_rows(result, std::move(halo));
    context.put(widened, std::move(result));
  }
};

JETFLOW_STAGE(AddHalo, "add_halo",
              "Under mpirun, adds to this rank's cell the points of other cells that its stencils can reach.");

}  // namespace
}  // namespace jetflow
