#include "manifold/grids/gridding.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>

#include "manifold/grids/line_operator.hpp"
#include "manifold/grids/series.hpp"

namespace jetflow {
namespace {

/// Each node of a grid for scattered samples costs a local fit.
constexpr double most_resampled_nodes = 10'000;

using RowGroups = std::vector<std::vector<Index>>;

RowGroups rows_by_solution(const PointCloud& cloud, bool by_parameters) {
  std::map<std::vector<double>, std::vector<Index>> groups;
  std::vector<double> key(by_parameters ? 1 + cloud.parameters.size() : 1);
  for (Index row = 0; row < cloud.size(); ++row) {
    key.front() = cloud.runs.empty() ? 0 : cloud.runs[row];
    std::ranges::copy(cloud.points.row(row).tail(std::ssize(key) - 1), key.begin() + 1);
    groups[key].push_back(row);
  }
  RowGroups solutions;
  for (auto& [values, rows] : groups) solutions.push_back(std::move(rows));
  return solutions;
}

/// How far the stored values of a column may lie from the true ones.
Eigen::ArrayXd rounding_of(const PointCloud& cloud, Index column, const Vector& values) {
  const Rounding rounding = cloud.rounding.empty() ? Rounding{} : cloud.rounding[column];
  return (rounding.relative * values.array().abs()).max(rounding.absolute);
}

Samples samples_of(const PointCloud& cloud, const std::vector<Index>& rows, const std::vector<Index>& places) {
  const Index first = cloud.space.independent_count();
  Samples samples{cloud.points(rows, places), cloud.points(rows, Eigen::seqN(first, cloud.space.dependent_count()))};
  samples.variances.resizeLike(samples.values);
  for (Index variable = 0; variable < samples.values.cols(); ++variable) {
    samples.variances.col(variable) = rounding_of(cloud, first + variable, samples.values.col(variable)).square() / 3;
  }
  if (cloud.errors.size() > 0) {
    samples.variances = samples.variances.cwiseMax(Matrix(cloud.errors(rows, Eigen::all)).cwiseAbs2());
  }
  return samples;
}

Grid empty_grid(std::vector<Vector> axes, Index variables) {
  Grid grid{std::move(axes)};
  grid.values = grid.variances = Matrix::Zero(node_count(shape_of(grid)), variables);
  return grid;
}

std::vector<Vector> distinct_values(const RowMatrix& places) {
  std::vector<Vector> axes;
  for (const auto& column : places.colwise()) {
    std::vector<double> values;
    std::ranges::unique_copy(column, std::back_inserter(values));
    // A grid that is written out row by row repeats its later axes, and those repeats need no sorting.
    const auto again = values.empty() ? values.end() : std::find(values.begin() + 1, values.end(), values.front());
    if (std::equal(again, values.end(), values.begin())) values.erase(again, values.end());
    std::ranges::sort(values);
    values.erase(std::ranges::unique(values).begin(), values.end());
    axes.emplace_back(Eigen::Map<const Vector>(values.data(), std::ssize(values)));
  }
  return axes;
}

/// The node of `line` that holds `value`. Rows mostly come in order, so the `last` one found and the next are tried
/// first.
Index place_on(const Vector& line, double value, Index last) {
  for (Index node = last; node < std::min(last + 2, line.size()); ++node) {
    if (line[node] == value) return node;
  }
  return std::ranges::lower_bound(line, value) - line.begin();
}

/// Moves the samples to their nodes, averages those that share one, and returns the nodes that got none.
std::vector<Index> place_samples(const Samples& samples, Grid& grid) {
  Vector counts = Vector::Zero(grid.values.rows());
  std::vector<Index> places(samples.places.cols());
  for (Index row = 0; row < samples.places.rows(); ++row) {
    Index node = 0;
    for (Index axis = 0; axis < samples.places.cols(); ++axis) {
      places[axis] = place_on(grid.axes[axis], samples.places(row, axis), places[axis]);
      node = node * grid.axes[axis].size() + places[axis];
    }
    grid.values.row(node) += samples.values.row(row);
    grid.variances.row(node) += samples.variances.row(row);
    ++counts[node];
  }
  grid.values.array().colwise() /= counts.array().max(1);
  grid.variances.array().colwise() /= counts.array().max(1).square();
  std::vector<Index> missing;
  for (Index node = 0; node < counts.size(); ++node) {
    if (counts[node] == 0) missing.push_back(node);
  }
  return missing;
}

/// A grid for the samples, and its nodes that still lack values.
std::pair<Grid, std::vector<Index>> grid_for(const Samples& samples, std::vector<Vector> axes, double budget) {
  const auto count = static_cast<double>(samples.places.rows());
  double nodes = 1;
  for (const Vector& axis : axes) nodes *= static_cast<double>(axis.size());
  if (nodes <= 2 * count) {
    Grid grid = empty_grid(std::move(axes), samples.values.cols());
    std::vector<Index> missing = place_samples(samples, grid);
    return {std::move(grid), std::move(missing)};
  }
  // Axes with few values, such as the times of snapshots, keep them. The others share the nodes that are left.
  std::vector<Vector*> by_length;
  by_length.reserve(axes.size());
  for (Vector& axis : axes) by_length.push_back(&axis);
  std::ranges::stable_sort(by_length, {}, [](const Vector* axis) { return axis->size(); });
  double room = std::min(count, budget);
  auto left = static_cast<double>(axes.size());
  for (Vector* axis : by_length) {
    const Index share = std::max<Index>(2, std::lround(std::pow(room, 1 / left--)));
    if (axis->size() > share) *axis = Vector::LinSpaced(share, axis->minCoeff(), axis->maxCoeff()).eval();
    room /= static_cast<double>(axis->size());
  }
  Grid grid = empty_grid(std::move(axes), samples.values.cols());
  std::vector<Index> all(grid.values.rows());
  std::iota(all.begin(), all.end(), 0);
  return {std::move(grid), std::move(all)};
}

/// One grid for each node of the leading axes, which are parameters.
std::vector<Grid> slices_of(const Grid& grid, Index parameters) {
  const std::vector<Vector> leading(grid.axes.begin(), grid.axes.begin() + parameters);
  Grid slice = empty_grid({grid.axes.begin() + parameters, grid.axes.end()}, grid.values.cols());
  const Index size = slice.values.rows();
  Matrix values(grid.values.rows() / size, parameters);
  for (Index k = 0; k < parameters; ++k) values.col(k) = coordinate_field(leading, k);
  std::vector<Grid> slices;
  slices.reserve(values.rows());
  for (Index k = 0; k < values.rows(); ++k) {
    slices.push_back(
        {slice.axes, grid.values.middleRows(k * size, size), grid.variances.middleRows(k * size, size), values.row(k)});
  }
  return slices;
}

bool is_too_short(const Grid& grid) {
  return std::ranges::min(shape_of(grid)) < shortest_axis || !grid.variances.array().isFinite().any();
}

void add_solution(const PointCloud& cloud, Index row, Grid grid, std::vector<Grid>& grids) {
  for (Index axis = 0; axis < std::ssize(grid.axes); ++axis) {
    Vector& nodes = grid.axes[axis];
    const double rounding = rounding_of(cloud, axis, nodes).maxCoeff();
    // Whole numbers that count the steps are exact, and may skip some.
    const double step = (nodes.maxCoeff() - nodes.minCoeff()) / static_cast<double>(nodes.size());
    if (rounding < step / 4) nodes = even_sequence(nodes, rounding).value_or(nodes);
  }
  if (grid.parameters.size() == 0) grid.parameters = cloud.points.row(row).tail(std::ssize(cloud.parameters));
  if (!cloud.runs.empty()) grid.run = cloud.run_names[cloud.runs[row]];
  if (is_too_short(grid)) return;
  for (Grid& stretch : grid.axes.size() == 1 ? split_at_gaps(grid) : std::vector{std::move(grid)}) {
    if (!is_too_short(stretch)) grids.push_back(std::move(stretch));
  }
}

}  // namespace

Gridding put_on_grids(const PointCloud& cloud, const LocalFitSize& size, double significance) {
  RowGroups solutions = rows_by_solution(cloud, true);
  // Where each sample has parameters of its own, they are further coordinates of the grid.
  const bool scatters = !cloud.parameters.empty() && std::ssize(solutions) * shortest_axis > cloud.size();
  if (scatters) solutions = rows_by_solution(cloud, false);
  const Index parameters = scatters ? std::ssize(cloud.parameters) : 0;
  std::vector<Index> places(parameters + cloud.space.independent_count());
  std::iota(places.begin(), places.begin() + parameters, cloud.space.dimension());
  std::iota(places.begin() + parameters, places.end(), 0);

  Gridding result;
  for (const std::vector<Index>& rows : solutions) {
    Samples samples = samples_of(cloud, rows, places);
    if (places.size() == 1) {
      result.rows_per_stamp = std::max(result.rows_per_stamp, spread_time_stamps(samples, significance));
    }
    const double budget = most_resampled_nodes / std::sqrt(static_cast<double>(solutions.size()));
    auto [grid, missing] = grid_for(samples, distinct_values(samples.places), budget);
    const std::size_t before = result.grids.size();
    if (std::ranges::min(shape_of(grid)) > 1) {
      if (!missing.empty()) resample(samples, missing, size, grid);
      result.resampled_nodes += std::ssize(missing);
      for (Grid& slice : slices_of(grid, parameters)) add_solution(cloud, rows.front(), std::move(slice), result.grids);
    }
    result.short_runs += result.grids.size() == before;
  }
  return result;
}

}  // namespace jetflow
