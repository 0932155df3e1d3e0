#include <catch2/catch.hpp>

#include "core/numerics/dense.hpp"
#include "manifold/stencils/complement.hpp"
#include "manifold/stencils/fit_size.hpp"
#include "manifold/stencils/local_frames.hpp"
#include "support/every_target.hpp"
#include "support/samples.hpp"

namespace jetflow {
namespace {

// The oracle: the paper's steps as it states them, one point at a time.

Matrix stencil_offsets(const RowMatrix& points, std::span<const std::int32_t> stencil) {
  Matrix offsets(stencil.size() - 1, points.cols());
  for (Index j = 0; j < offsets.rows(); ++j) offsets.row(j) = points.row(stencil[j + 1]) - points.row(stencil[0]);
  return offsets / offsets.cwiseAbs().maxCoeff();
}

Matrix oracle_sweep(const Matrix& offsets, const Matrix& tangents, int degree) {
  const Index dimension = tangents.cols();
  const Matrix normals = orthogonal_factor(tangents, tangents.rows()).rightCols(tangents.rows() - dimension);
  const Matrix along = offsets * tangents;
  const std::vector<MultiIndex> terms = multi_indices(dimension, 1, degree);
  Matrix vandermonde = Matrix::Ones(offsets.rows(), terms.size());
  for (Index term = 0; term < vandermonde.cols(); ++term) {
    for (const int variable : terms[term]) vandermonde.col(term).array() *= along.col(variable).array();
  }
  const Matrix slope = least_squares(vandermonde, offsets * normals).topRows(dimension).transpose();
  return orthogonal_factor(tangents + normals * slope, dimension);
}

/// Zero only for orthonormal bases of one space.
double frame_distance(const Matrix& a, const Matrix& b) {
  const Matrix one = a * a.transpose();
  const Matrix other = b * b.transpose();
  return (one - other).norm();
}

struct FramePair {
  Frames rough;
  Frames refined;
};

FramePair kernel_frames(const RowMatrix& points, const Stencils& stencils, int dimension, int degree, Sweeps sweeps) {
  const Frames blank{dimension, RowMatrix::Ones(stencils.size(), dimension * points.cols())};
  FramePair frames{blank, blank};
  const StencilRange range{points, stencils, 0, stencils.size()};
  principal_frames(range, frames.rough);
  refine_frames(range, FitPlan(dimension, degree), sweeps, frames.rough, frames.refined);
  return frames;
}

/// A few of the stencils, each with up to two of its points taken off. Their number fills no vector evenly.
Stencils ragged_selection(const Stencils& all) {
  constexpr Index size = 19;
  Stencils few;
  few.rows.resize(all.rows.size());
  few.starts.setZero(size + 1);
  for (Index i = 0; i < size; ++i) {
    const auto stencil = all[i * all.size() / size];
    few.starts[i + 1] = few.starts[i] + std::ssize(stencil) - i % 3;
    std::ranges::copy(stencil, &few.rows[few.starts[i]]);
  }
  return few;
}

}  // namespace

TEST_CASE("the frame kernels agree with the plain algorithm", "[geometry]") {
  // The high degrees are too ill conditioned for normal equations, and take the kernel's other path.
  const auto [dimension, ambient, degree] = GENERATE(
      table<int, int, int>({{1, 2, 1}, {1, 5, 3}, {1, 3, 10}, {2, 3, 3}, {2, 8, 4}, {2, 5, 8}, {3, 7, 3}, {5, 6, 2}}));
  CAPTURE(dimension, ambient, degree);
  const RowMatrix points = graph_samples(dimension == 1 ? 300 : 1500, dimension, ambient);
  const Stencils stencils = ragged_selection(nearest_stencils(points, ample_points(dimension, degree) + 2));
  const Frames start = kernel_frames(points, stencils, dimension, degree, {1, 0}).rough;
  std::vector<Matrix> rough;
  std::vector<Matrix> refined;
  for (Index i = 0; i < stencils.size(); ++i) {
    const Matrix offsets = stencil_offsets(points, stencils[i]);
    rough.emplace_back(svd(offsets).v.leftCols(dimension));
    refined.push_back(oracle_sweep(offsets, oracle_sweep(offsets, start[i], degree), degree));
  }
  on_every_instruction_set([&, d = dimension, l = degree] {
    const FramePair frames = kernel_frames(points, stencils, d, l, {2, 0});
    for (Index i = 0; i < stencils.size(); ++i) {
      REQUIRE(frame_distance(frames.rough[i], rough[i]) < 1e-8);
      REQUIRE(frame_distance(frames.refined[i], refined[i]) < 1e-11);
    }
  });
}

TEST_CASE("frames do not depend on the scale of the data", "[geometry]") {
  const RowMatrix points = graph_samples(400, 2, 4);
  const Stencils stencils = ragged_selection(nearest_stencils(points, 40));
  const Frames plain = kernel_frames(points, stencils, 2, 4, {2, 0}).refined;
  const Frames scaled = kernel_frames(points * GENERATE(1e-100, 1e100), stencils, 2, 4, {2, 0}).refined;
  for (Index i = 0; i < stencils.size(); ++i) {
    REQUIRE(plain.is_defined(i));
    CHECK(frame_distance(plain[i], scaled[i]) < 1e-11);
  }
}

TEST_CASE("a degenerate stencil gets no frame, and does not spoil those beside it", "[geometry]") {
  constexpr Index side = 5;
  RowMatrix points(side * side, 3);
  for (Index i = 0; i < points.rows(); ++i) {
    const Index line = i / side;
    points.row(i) << i % side, line, 2 * line;
  }
  const std::vector<std::vector<std::int32_t>> lists{
      {12},                                                             // No neighbours.
      {12, 12, 12},                                                     // Copies of the centre.
      {12, 10, 11, 13, 14},                                             // One line.
      {12, 5, 6, 7, 8, 9, 10, 11, 13, 14, 15, 16, 17, 18, 19},          // Three lines, on which y³ is y.
      {12, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 13, 14, 15, 16, 17}};  // Four lines, which suffice.
  Stencils stencils;
  stencils.rows.resize(100);
  stencils.starts.setZero(lists.size() + 1);
  for (Index i = 0; i < stencils.size(); ++i) {
    stencils.starts[i + 1] = stencils.starts[i] + std::ssize(lists[i]);
    std::ranges::copy(lists[i], &stencils.rows[stencils.starts[i]]);
  }
  Matrix plane(3, 2);
  plane << 1, 0, 0, std::sqrt(0.2), 0, std::sqrt(0.8);
  on_every_instruction_set([&] {
    const Frames frames = kernel_frames(points, stencils, 2, 3, {5, 1e-5}).refined;
    for (Index i = 0; i < 4; ++i) CHECK_FALSE(frames.is_defined(i));
    CHECK(frame_distance(frames[4], plane) < 1e-13);
  });
}

TEST_CASE("a plan's tiles cover every moment, with little waste", "[geometry]") {
  const int dimension = GENERATE(1, 2, 3, 4);
  const int degree = GENERATE(1, 2, 4);
  const FitPlan plan(dimension, degree);
  REQUIRE(plan.moment_count == monomial_count(dimension, 2 * degree) - 1 - dimension);
  std::vector<int> covered(plan.moment_count);
  for (const FitPlan::Tile& tile : plan.tiles) {
    for (const Index row : tile.rows) {
      for (const Index column : tile.columns) covered[plan.moments[row * plan.terms + column]] = 1;
    }
  }
  CHECK(covered == std::vector<int>(plan.moment_count, 1));
  CHECK(std::ssize(plan.tiles) <= 1 + plan.moment_count / 5);
}

TEST_CASE("tangents and their complement form an orthogonal matrix", "[geometry]") {
  const int dimension = GENERATE(1, 2, 5);
  const Matrix mixed = orthogonal_factor(graph_samples(6, 5, 6), 6);
  Matrix frame = GENERATE(true, false) ? mixed : Matrix(-Matrix::Identity(6, 6).rowwise().reverse());
  frame.rightCols(6 - dimension).setOnes();
  Complement(6, dimension)({frame.data(), 6, dimension}, &frame(0, dimension));
  CHECK(frame_distance(frame, Matrix::Identity(6, 6)) < 1e-14);
}

}  // namespace jetflow
