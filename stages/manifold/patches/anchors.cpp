#include "manifold/patches/anchors.hpp"

#include <algorithm>
#include <memory>

#include "core/numerics/parallel.hpp"
#include "core/numerics/quantile.hpp"
#include "manifold/patches/surface.hpp"

namespace jetflow {
namespace {

/// The best estimate of a patch's normals, then the replicas.
std::vector<NormalBlock> normal_estimates(const Atlas& atlas, Index number, Index sites, int replicas, double weight) {
  const Surface surface(atlas, atlas.patches[number], sites);
  std::mt19937_64 random(number);
  std::vector<NormalBlock> estimates{surface.normals(surface.germs())};
  for (const Matrix& error : surface.germ_errors(replicas, random))
    estimates.push_back(surface.normals(surface.germs() + error));
  // A patch's normals grow as it shrinks. Their lengths are evened out in the spreads of the whole.
  const RowMatrix& vectors = estimates.front().vectors;
  const Index columns = atlas.evidence.space.dimension();
  const Index variables = atlas.evidence.space.with_order(0).dimension();
  Vector factors(vectors.cols());
  for (Index first = 0; first < vectors.cols(); first += columns) {
    const double length = (vectors.middleCols(first, variables) * atlas.scale.asDiagonal()).rowwise().norm().mean();
    factors.segment(first, columns).setConstant(weight / std::max(1.0, length));
  }
  for (NormalBlock& estimate : estimates) estimate.vectors *= factors.asDiagonal();
  return estimates;
}

NormalBlock stacked_estimate(const std::vector<std::vector<NormalBlock>>& patches, int estimate) {
  Index size = 0;
  for (const std::vector<NormalBlock>& patch : patches) size += patch[estimate].points.rows();
  const NormalBlock& some = patches.front().front();
  NormalBlock all{RowMatrix(size, some.points.cols()), RowMatrix(size, some.vectors.cols())};
  Index first = 0;
  for (const std::vector<NormalBlock>& patch : patches) {
    const NormalBlock& part = patch[estimate];
    all.points.middleRows(first, part.points.rows()) = part.points;
    all.vectors.middleRows(first, part.points.rows()) = part.vectors;
    first += part.points.rows();
  }
  return all;
}

}  // namespace

Normals normals_at_anchors(const Atlas& atlas, int anchors, int replicas) {
  const Index count = std::ssize(atlas.patches);
  const Vector errors = slope_errors(atlas);
  const Vector weights = (median(errors) / errors.array()).min(1);

  std::vector<std::vector<NormalBlock>> patches(count);
  for_each_index(count, [&](Index i) {
    patches[i] = normal_estimates(atlas, i, std::max<Index>(4, anchors / count), replicas, weights[i]);
  });
  const auto estimates = std::make_shared<std::vector<NormalBlock>>();
  for (int estimate = 0; estimate <= replicas; ++estimate) estimates->push_back(stacked_estimate(patches, estimate));
  const auto block = [estimates](Index first, Index size, int estimate) {
    const NormalBlock& all = (*estimates)[estimate];
    return NormalBlock{all.points.middleRows(first, size), all.vectors.middleRows(first, size)};
  };
  return {atlas.evidence, estimates->front().points.rows(), atlas.codimension(), replicas, block};
}

}  // namespace jetflow
