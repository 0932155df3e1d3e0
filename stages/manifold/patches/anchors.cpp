#include "manifold/patches/anchors.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <memory>

#include "core/numerics/parallel.hpp"
#include "core/numerics/quantile.hpp"
#include "manifold/patches/averaging.hpp"
#include "manifold/patches/surface.hpp"

namespace jetflow {
namespace {

Index anchors_in_each(const Atlas& atlas, int anchors) {
  return std::max<Index>(4, anchors / std::ssize(atlas.patches));
}

struct PatchEstimates {
  std::vector<NormalBlock> blocks;  ///< The best estimate, then the replicas.
  Vector factors;                   ///< What each normal of the surface was multiplied by.
};

/// One factor for each component of the first `count` normals.
Vector by_component(const Vector& factors, Index count, const JetSpace& space) {
  return factors.head(count).transpose().replicate(space.dimension(), 1).reshaped();
}

PatchEstimates normal_estimates(const Atlas& atlas, Index number, const AveragingPlan& plan, int replicas,
                                double weight) {
  const Surface surface(atlas, atlas.patches[number], plan.sites, plan.margin);
  std::mt19937_64 random(number);
  PatchEstimates result{{surface.normals(surface.germs())}, Vector(atlas.codimension())};
  for (const Matrix& error : surface.germ_errors(replicas, random))
    result.blocks.push_back(surface.normals(surface.germs() + error));
  // A patch's normals grow as it shrinks. Their lengths are evened out in the spreads of the whole.
  const JetSpace& space = atlas.evidence.space;
  for (Index k = 0; k < result.factors.size(); ++k) {
    const auto normals = result.blocks.front().vectors.middleCols(k * space.dimension(), atlas.scale.size());
    result.factors[k] = weight / std::max(1.0, (normals * atlas.scale.asDiagonal()).rowwise().norm().mean());
  }
  const Vector factors = by_component(result.factors, atlas.codimension(), space);
  for (NormalBlock& block : result.blocks) block.vectors *= factors.asDiagonal();
  return result;
}

std::vector<PatchEstimates> all_estimates(const Atlas& atlas, const std::vector<AveragingPlan>& plans, int replicas) {
  const Vector errors = slope_errors(atlas);
  const Vector weights = (median(errors) / errors.array()).min(1);
  std::vector<PatchEstimates> patches(plans.size());
  for_each_index(std::ssize(plans),
                 [&](Index i) { patches[i] = normal_estimates(atlas, i, plans[i], replicas, weights[i]); });
  return patches;
}

/// Where the points of each patch begin, and then their end.
std::vector<Index> starts_of(const std::vector<PatchEstimates>& patches) {
  std::vector<Index> starts{0};
  for (const PatchEstimates& patch : patches) starts.push_back(starts.back() + patch.blocks.front().points.rows());
  return starts;
}

Normals joined_normals(const Atlas& atlas, const std::vector<PatchEstimates>& patches, int replicas) {
  const std::vector<Index> starts = starts_of(patches);
  const Index columns = atlas.evidence.space.dimension();
  const auto estimates = std::make_shared<std::vector<NormalBlock>>(
      1 + replicas,
      NormalBlock{RowMatrix(starts.back(), columns), RowMatrix(starts.back(), atlas.codimension() * columns)});
  for (int estimate = 0; estimate <= replicas; ++estimate) {
    for (std::size_t i = 0; i < patches.size(); ++i) {
      const NormalBlock& part = patches[i].blocks[estimate];
      (*estimates)[estimate].points.middleRows(starts[i], part.points.rows()) = part.points;
      (*estimates)[estimate].vectors.middleRows(starts[i], part.points.rows()) = part.vectors;
    }
  }
  const auto block = [estimates](Index first, Index size, int estimate) {
    const NormalBlock& all = (*estimates)[estimate];
    return NormalBlock{all.points.middleRows(first, size), all.vectors.middleRows(first, size)};
  };
  return {atlas.evidence, starts.back(), atlas.codimension(), replicas, block};
}

/// A field tangent to a graph is tangent to its prolongations. Under noise, their conditions would add nothing else.
Atlas at_deciding_order(Atlas atlas) {
  const bool is_noisy = std::ranges::any_of(atlas.patches, [](const LocalFit& fit) { return fit.patch().white; });
  if (atlas.family_rank == 0 && atlas.prolongation > 0 && is_noisy) atlas.evidence.space.order = atlas.prolongation = 0;
  return atlas;
}

double typical_value_error(const Atlas& atlas) {
  Vector errors(atlas.patches.size());
  std::ranges::transform(atlas.patches, errors.begin(), [](const LocalFit& fit) { return fit.patch().value_error; });
  return median(errors);
}

/// The points are held in the user's units, so an offset costs digits.
double evaluation_round_off(const Atlas& atlas) {
  return std::numeric_limits<double>::epsilon() * (8 + atlas.centre.cwiseAbs().cwiseQuotient(atlas.scale).maxCoeff());
}

/// Over main axes the chart's coordinates are noisy too, and the noise of one value is correlated with the others'.
double trust_in_noise_model(const Atlas& atlas) {
  const bool is_graph = atlas.evidence.question == Question::solution || atlas.family_rank > 0;
  return is_graph ? 1 : 0.4;
}

}  // namespace

Normals normals_at_anchors(const Atlas& atlas, int anchors, int replicas) {
  const std::vector<AveragingPlan> plans(atlas.patches.size(), {.sites = anchors_in_each(atlas, anchors)});
  return joined_normals(atlas, all_estimates(atlas, plans, replicas), replicas);
}

Normals normals_on_patches(const Atlas& atlas, const Ansatz& ansatz, int anchors, int replicas) {
  const Atlas deciding = at_deciding_order(atlas);
  std::vector<AveragingPlan> plans =
      plan_averages(deciding, std::ssize(ansatz.functions) * std::ssize(ansatz.variables));
  for (AveragingPlan& plan : plans) plan.sites = std::max(plan.sites, anchors_in_each(atlas, anchors));
  const std::vector<PatchEstimates> estimates = all_estimates(atlas, plans, replicas);
  std::vector<Vector> factors;
  factors.reserve(estimates.size());
  for (const PatchEstimates& patch : estimates) {
    factors.push_back(by_component(patch.factors, deciding.codimension(), deciding.evidence.space));
  }
  const auto patch = [deciding, plans, factors, starts = starts_of(estimates)](Index number) {
    NormalPatch result = averaging_of(deciding, number, plans[number], factors[number]);
    result.first = starts[number];
    return result;
  };
  Normals normals = joined_normals(atlas, estimates, replicas);
  normals.patches = std::make_shared<NormalPatches>(
      NormalPatches{std::ssize(plans), deciding.evidence.space.order, median(slope_errors(atlas)),
                    typical_value_error(atlas), evaluation_round_off(atlas), trust_in_noise_model(atlas), patch});
  return normals;
}

PointCloud smooth_cloud(const Atlas& atlas) {
  const JetSpace space = atlas.evidence.space.with_order(0);
  std::vector<RowMatrix> parts(atlas.patches.size());
  for_each_index(std::ssize(parts),
                 [&](Index i) { parts[i] = atlas.patches[i].points(anchors_in_each(atlas, usual_anchors)); });
  // A family's constants stand between the base and the values.
  const Index constants = atlas.patches.front().patch().sites.cols() - atlas.base;
  std::vector<Index> columns(space.dimension());
  for (Index column = 0; column < std::ssize(columns); ++column)
    columns[column] = column < atlas.base ? column : column + constants;
  Index rows = 0;
  for (const RowMatrix& part : parts) rows += part.rows();
  PointCloud cloud{.space = space,
                   .points = RowMatrix(rows, space.dimension()),
                   .samples = atlas.evidence.samples,
                   .time = atlas.evidence.time};
  rows = 0;
  for (const RowMatrix& part : parts) {
    cloud.points.middleRows(rows, part.rows()) = part(Eigen::all, columns);
    rows += part.rows();
  }
  return cloud;
}

}  // namespace jetflow
