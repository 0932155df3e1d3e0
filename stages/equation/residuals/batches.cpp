#include "equation/residuals/batches.hpp"

#include <algorithm>

#include "manifold/grids/line_operator.hpp"

namespace jetflow {
namespace {

/// A batch of a long series has so many pieces, from all along it.
constexpr Index pieces_per_batch = 8;

Grid part_of(const Grid& grid, Index axis, Index first, Index count) {
  const Shape shape = shape_of(grid);
  const Index inner = node_count({shape.begin() + axis + 1, shape.end()});
  std::vector<Index> nodes;
  for (Index node = 0; node < grid.values.rows(); ++node) {
    const Index place = node / inner % shape[axis];
    if (place >= first && place < first + count) nodes.push_back(node);
  }
  Grid part{grid.axes, grid.values(nodes, Eigen::all), grid.variances(nodes, Eigen::all), grid.parameters, grid.run};
  part.axes[axis] = grid.axes[axis].segment(first, count);
  return part;
}

/// Halves the axis that holds the most windows, until the pieces are small enough.
void cut(const Grid& grid, const Windows& windows, Index largest, std::vector<Grid>& pieces) {
  const auto window = [&](Index axis) { return windows.axes.empty() ? 8 : windows.axes[axis].nodes; };
  Index longest = 0;
  for (Index axis = 1; axis < std::ssize(grid.axes); ++axis) {
    if (grid.axes[axis].size() * window(longest) > grid.axes[longest].size() * window(axis)) longest = axis;
  }
  const Index size = grid.axes[longest].size();
  if (grid.values.rows() <= largest || size < 2 * window(longest)) {
    pieces.push_back(grid);
    return;
  }
  const Index half = (size + window(longest) / 2) / 2;
  cut(part_of(grid, longest, 0, half), windows, largest, pieces);
  cut(part_of(grid, longest, size - half, half), windows, largest, pieces);
}

Index total_nodes(const std::vector<Grid>& grids) {
  Index total = 0;
  for (const Grid& grid : grids) total += grid.values.rows();
  return total;
}

}  // namespace

std::vector<std::vector<Grid>> deal_batches(const std::vector<Grid>& grids, const Windows& windows) {
  if (total_nodes(grids) <= windows.batch) return {grids};
  std::vector<Grid> pieces;
  for (const Grid& grid : grids)
    cut(grid, windows, windows.batch / (windows.axes.empty() ? pieces_per_batch : 1), pieces);
  const Index count = std::min(std::ssize(pieces), (total_nodes(pieces) + windows.batch - 1) / windows.batch);
  std::vector<std::vector<Grid>> batches(count);
  for (Index k = 0; k < std::ssize(pieces); ++k) batches[k % count].push_back(std::move(pieces[k]));
  return batches;
}

}  // namespace jetflow
