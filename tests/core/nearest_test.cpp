#include <catch2/catch.hpp>

#include <algorithm>

#include "jetflow/neighbor_search.hpp"
#include "support/every_target.hpp"
#include "support/samples.hpp"

namespace jetflow {
namespace {

std::vector<Neighbor> brute_force(const RowMatrix& points, const double* query, Index count) {
  std::vector<Neighbor> all;
  const double* coordinate = points.data();
  for (Index row = 0; row < points.rows(); ++row) {
    double sum = 0;
    for (Index c = 0; c < points.cols(); ++c, ++coordinate) sum += (*coordinate - query[c]) * (*coordinate - query[c]);
    all.push_back({sum, row});
  }
  std::partial_sort(all.begin(), all.begin() + count, all.end());
  all.resize(count);
  return all;
}

/// Whole numbers, so that distances are exact and ties abound.
RowMatrix lattice_points() {
  RowMatrix points(19 * 17, 3);
  for (Index i = 0; i < points.rows(); ++i) {
    const Index place = i * 101 % points.rows();
    const Index line = place / 19;
    points.row(i) << place % 19, 3 * line, 7;
  }
  return points;
}

/// Clusters whose sizes span many orders of magnitude, and a stray point.
RowMatrix clustered_points() {
  RowMatrix points = graph_samples(300, 2, 3);
  for (Index i = 0; i < points.rows(); ++i) points.row(i) = points.row(i).array() * std::pow(1e-2, i % 5) + i % 5;
  points(0, 0) = 1e9;
  return points;
}

}  // namespace

TEST_CASE("every point's stencil is the one that brute force finds", "[geometry]") {
  const RowMatrix points = GENERATE(graph_samples(300, 1, 2), graph_samples(333, 2, 8), graph_samples(200, 6, 7),
                                    graph_samples(70, 2, 3), lattice_points(), clustered_points());
  const Index count = GENERATE(2, 13, 70);
  std::vector<std::vector<std::int32_t>> expected(points.rows());
  for (Index row = 0; row < points.rows(); ++row) {
    for (const Neighbor& near : brute_force(points, &points(row, 0), count)) expected[row].push_back(near.row);
    std::ranges::sort(expected[row]);
  }
  on_every_instruction_set([&] {
    const Stencils stencils = nearest_stencils(points, count);
    std::vector<std::vector<std::int32_t>> found(points.rows());
    for (Index i = 0; i < stencils.size(); ++i) {
      std::vector<std::int32_t>& rows = found[stencils[i].front()];
      rows.assign(stencils[i].begin(), stencils[i].end());
      std::ranges::sort(rows);
    }
    CHECK(found == expected);
  });
}

TEST_CASE("a tree that is built in parallel gives the same neighbours as nanoflann's", "[geometry]") {
  const RowMatrix points = graph_samples(9000, 2, 3);
  const Stencils stencils = nearest_stencils(points, 9);
  const NeighborSearch search(points);
  for (Index i = 0; i < stencils.size(); i += 7) {
    const std::vector<Neighbor> near = search.nearest(points.row(stencils[i].front()), 9);
    REQUIRE(std::ranges::is_permutation(near, stencils[i], {}, &Neighbor::row));
  }
}

TEST_CASE("among points that coincide, each is still the centre of its own stencil", "[geometry]") {
  const Stencils stencils = nearest_stencils(RowMatrix::Ones(100, 2), 3);
  std::vector<int> centres(100);
  for (Index i = 0; i < stencils.size(); ++i) {
    ++centres[stencils[i].front()];
    CHECK(std::ranges::count(stencils[i], stencils[i].front()) == 1);
  }
  CHECK(centres == std::vector<int>(100, 1));
}

TEST_CASE("a search from any point agrees with brute force, ties included", "[geometry]") {
  const RowMatrix points = lattice_points();
  const Eigen::RowVector3d query = GENERATE(Eigen::RowVector3d(4, 6, 7), Eigen::RowVector3d(-20, 7.5, 0));
  const NeighborSearch search(points);
  for (const Index count : {1, 12, 200})
    CHECK(search.nearest(query, count) == brute_force(points, query.data(), count));
  CHECK(std::ssize(search.nearest(query, 1000)) == points.rows());
}

}  // namespace jetflow
