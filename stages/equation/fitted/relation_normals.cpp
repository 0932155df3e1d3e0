#include <algorithm>
#include <memory>
#include <optional>

#include "core/jets/consequences.hpp"
#include "core/numerics/limits.hpp"
#include "core/numerics/parallel.hpp"
#include "data/rows/shuffle.hpp"
#include "equation/fitted/fitted_equation.hpp"
#include "equation/fitted/local_law.hpp"
#include "equation/typed/zero_set.hpp"
#include "jetflow/stage.hpp"
#include "manifold/patches/anchors.hpp"

namespace jetflow {
namespace {

constexpr int family_anchors = 600;
constexpr int family_replicas = 4;

/// The same generic points, moved onto each estimate of the equation. Empty if too few get there.
std::vector<NormalBlock> sampled_estimates(const FittedEquation& equation) {
  if (equation.estimates.front().empty()) return {};
  std::vector<NormalBlock> blocks(equation.estimates.size());
  std::vector<std::vector<ZeroSet::Landing>> landings(blocks.size());
  const auto sample = [&](Index k, RowMatrix points) {
    const ZeroSet manifold(with_consequences(equation.estimates[k], equation.evidence.space), equation.scale);
    landings[k] = manifold.project(points);
    blocks[k] = manifold.normals(std::move(points));
  };
  sample(0, equation.points);
  // From there it is a short way, so that the estimates differ by their coefficients and not by the way taken.
  for_each_index(std::ssize(blocks) - 1, [&](Index k) { sample(k + 1, blocks.front().points); });
  std::vector<Index> kept;
  for (Index row = 0; row < equation.points.rows(); ++row) {
    const auto has_landed = [&](const auto& estimate) { return estimate[row] == ZeroSet::Landing::regular; };
    if (std::ranges::all_of(landings, has_landed)) kept.push_back(row);
  }
  if (4 * std::ssize(kept) < equation.points.rows()) return {};
  for (NormalBlock& block : blocks) block = {block.points(kept, Eigen::all), block.vectors(kept, Eigen::all)};
  return blocks;
}

/// With no equation, every direction counts as normal, so that no field is called a symmetry.
NormalBlock pinned_points(const FittedEquation& equation) {
  const Matrix directions = equation.scale.cwiseInverse().asDiagonal();
  return {equation.points, directions.reshaped().transpose().replicate(equation.points.rows(), 1)};
}

/// The first of the `estimates` is the best, and the others are its replicas.
Normals stored_normals(Evidence evidence, std::vector<NormalBlock> estimates) {
  const auto blocks = std::make_shared<const std::vector<NormalBlock>>(std::move(estimates));
  const NormalBlock& best = blocks->front();
  return {std::move(evidence), best.points.rows(), static_cast<int>(best.vectors.cols() / best.points.cols()),
          static_cast<int>(blocks->size()) - 1, [blocks](Index first, Index count, int estimate) {
            const NormalBlock& all = (*blocks)[estimate];
            return NormalBlock{all.points.middleRows(first, count), all.vectors.middleRows(first, count)};
          }};
}

Normals gradient_normals(const FittedEquation& equation) {
  Evidence evidence = equation.evidence;
  std::vector<NormalBlock> estimates = sampled_estimates(equation);
  if (estimates.empty()) {
    estimates.assign(2, pinned_points(equation));
    if (evidence.doubts.empty()) evidence.doubts.emplace_back("the relations have too few smooth solutions in common");
  }
  return stored_normals(std::move(evidence), std::move(estimates));
}

/// Many trajectories of an ODE fill its manifold, whose normals then need no formula.
std::optional<Normals> filled_normals(const PointCloud& cloud, std::optional<int> order) {
  if (!cloud.is_family() || cloud.space.independent_count() > 1) return std::nullopt;
  try {
    Notes notes;
    const Atlas atlas = atlas_of(shuffled_sample(cloud), {order}, notes);
    if (atlas.evidence.question != Question::family) return std::nullopt;
    return normals_at_anchors(atlas, family_anchors, family_replicas);
  } catch (const UserError&) {
    return std::nullopt;  // The data do not suit local fits, and the equation's doubts stand.
  }
}

class RelationNormals final : public Stage {
  Input<FittedEquation> equation{this, "equation"};
  OptionalInput<SampledJets> jets{this, "jets",
                                  "For local fits in a few coordinates, where no formula expresses an ODE"};
  OptionalInput<PointCloud> cloud{this, "cloud", "For local fits in all coordinates, where those fail too"};
  Output<Normals> normals{this, "normals"};
  Option<std::optional<int>> order{this, "order", "Jet order of the local fits; chosen from the data when absent",
                                   between(1, limits::order)};

  void run(Context& context) const override {
    const FittedEquation& fitted = context.get(equation);
    std::optional<Normals> local;
    if (!fitted.expressed) local = local_normals(fitted.evidence.samples, context);
    context.put(normals, local ? std::move(*local) : gradient_normals(fitted));
  }

  std::optional<Normals> local_normals(Index samples, Context& context) const {
    const SampledJets* pooled = context.find(jets);
    if (auto law = pooled ? fit_local_law(*pooled, *order) : std::nullopt) {
      context.record({"local fits of", law->text});
      return stored_normals({Question::fitted_equation, law->space, samples}, std::move(law->estimates));
    }
    const PointCloud* solutions = context.find(cloud);
    std::optional<Normals> filled = solutions ? filled_normals(*solutions, *order) : std::nullopt;
    if (filled) context.record({"local fits of", "the whole family"});
    return filled;
  }
};

JETFLOW_STAGE(RelationNormals, "relation_normals",
              "Samples a fitted equation and takes its gradients as normals, or fits them locally to a family of "
              "trajectories that no formula expresses.");

}  // namespace
}  // namespace jetflow
