#include "data/rows/clouds.hpp"

#include <algorithm>
#include <bit>
#include <utility>

#include "core/numerics/parallel.hpp"

namespace jetflow {
namespace {

constexpr Index rows_in_a_task = 4096;

std::int32_t run_of_row(const PointCloud& cloud, Index row) { return cloud.runs.empty() ? 0 : cloud.runs[row]; }

std::uint32_t row_hash(const PointCloud& cloud, Index row) {
  constexpr std::uint64_t golden = 0x9E37'79B9'7F4A'7C15;  // 2⁶⁴ over the golden ratio
  std::uint64_t hash = run_of_row(cloud, row);
  // Adding zero turns −0 into 0.
  for (const double value : cloud.points.row(row)) {
    hash = (std::rotl(hash, 29) ^ std::bit_cast<std::uint64_t>(value + 0.0)) * golden;
  }
  return ((hash ^ (hash >> 32U)) * golden) >> 32U;
}

}  // namespace

std::vector<std::vector<std::int32_t>> rows_of_runs(const PointCloud& cloud) {
  std::vector<std::vector<std::int32_t>> runs(cloud.runs.empty() ? 1 : cloud.run_names.size());
  for (std::int32_t row = 0; row < cloud.size(); ++row) runs[run_of_row(cloud, row)].push_back(row);
  return runs;
}

std::vector<std::int32_t> distinct_rows(const PointCloud& cloud) {
  Eigen::VectorX<std::uint32_t> hashes(cloud.size());
  for_each_block(cloud.size(), rows_in_a_task, [&](Index first, Index last) {
    for (Index row = first; row < last; ++row) hashes[row] = row_hash(cloud, row);
  });
  const auto same = [&](Index a, Index b) {
    return hashes[a] == hashes[b] && run_of_row(cloud, a) == run_of_row(cloud, b) &&
           cloud.points.row(a) == cloud.points.row(b);
  };

  // Open addressing: a set that allocates for each row would take longer than the neighbour search.
  constexpr std::int32_t vacant = -1;
  std::vector<std::int32_t> table(std::bit_ceil<std::size_t>(2 * cloud.size()), vacant);
  const std::size_t mask = table.size() - 1;
  std::vector<std::int32_t> rows;
  rows.reserve(cloud.size());
  for (std::int32_t row = 0; row < cloud.size(); ++row) {
    std::size_t slot = hashes[row] & mask;
    while (table[slot] != vacant && !same(table[slot], row)) slot = (slot + 1) & mask;
    if (table[slot] != vacant) continue;
    table[slot] = row;
    rows.push_back(row);
  }
  return rows;
}

PointCloud with_points(const PointCloud& cloud, std::span<const std::int32_t> rows, RowMatrix points) {
  PointCloud result{.space = cloud.space,
                    .parameters = cloud.parameters,
                    .points = std::move(points),
                    .run_names = cloud.run_names,
                    .dimension = cloud.dimension,
                    .rounding = cloud.rounding,
                    .samples = cloud.samples,
                    .time = cloud.time,
                    .inputs = cloud.inputs};
  if (cloud.errors.size() > 0) {
    result.errors.resize(std::ssize(rows), cloud.errors.cols());
    for (Index i = 0; i < std::ssize(rows); ++i) result.errors.row(i) = cloud.errors.row(rows[i]);
  }
  if (cloud.runs.empty()) return result;
  result.runs.resize(rows.size());
  std::ranges::transform(rows, result.runs.begin(), [&](std::int32_t row) { return cloud.runs[row]; });
  return result;
}

PointCloud subset(const PointCloud& cloud, std::span<const std::int32_t> rows) {
  RowMatrix points(rows.size(), cloud.points.cols());
  for_each_block(points.rows(), rows_in_a_task, [&](Index first, Index last) {
    for (Index i = first; i < last; ++i) points.row(i) = cloud.points.row(rows[i]);
  });
  return with_points(cloud, rows, std::move(points));
}

}  // namespace jetflow
