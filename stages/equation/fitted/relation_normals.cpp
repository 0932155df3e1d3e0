// The stages that turn fitted laws into manifolds.
#include <cmath>
#include <memory>

#include "core/numerics/limits.hpp"
#include "equation/fitted/law_manifold.hpp"
#include "jetflow/algebras.hpp"
#include "jetflow/point_cloud.hpp"
#include "jetflow/sampled_jets.hpp"
#include "jetflow/stage.hpp"

namespace jetflow {
namespace {

/// With no equation, every direction counts as normal, so that no field is called a symmetry.
Normals pinned_points(const FittedEquation& laws) {
  const Vector spreads = (laws.points.rowwise() - laws.points.colwise().mean()).colwise().norm();
  const Matrix directions = spreads.cwiseInverse().asDiagonal();
  return {laws.evidence, laws.points.rows(), static_cast<int>(spreads.size()), 1,
          [points = laws.points, directions](Index first, Index count, int /*estimate*/) {
            return NormalBlock{points.middleRows(first, count), directions.reshaped().transpose().replicate(count, 1)};
          }};
}

/// Each replica moves the constants along one direction of their error, to first order and so far that the mean square
/// over all is right.
Normals best_normals(const FittedEquation& laws) {
  const auto manifold = std::make_shared<const LawManifold>(laws, std::vector<std::size_t>(laws.equations.size()));
  return {laws.evidence, manifold->size(), manifold->codimension(),
          std::max(1, static_cast<int>(manifold->constants())), [manifold](Index first, Index count, int estimate) {
            NormalBlock best = manifold->normals(Vector::Zero(manifold->constants()), first, count);
            if (estimate == 0 || manifold->constants() == 0) return best;
            constexpr double step = 1e-3;
            const NormalBlock moved =
                manifold->normals(step * Vector::Unit(manifold->constants(), estimate - 1), first, count);
            const double stretch = std::sqrt(manifold->constants()) / step;
            return NormalBlock{best.points + stretch * (moved.points - best.points),
                               best.vectors + stretch * (moved.vectors - best.vectors)};
          }};
}

class RelationNormals final : public Stage {
  Input<FittedEquation> equation{this, "equation"};
  OptionalInput<SampledJets> jets{this, "jets", "Not used"};
  OptionalInput<PointCloud> cloud{this, "cloud", "Not used"};
  Output<Normals> normals{this, "normals"};
  Option<std::optional<int>> order{this, "order", "Not used", between(1, limits::order)};

  void run(Context& context) const override {
    const FittedEquation& laws = context.get(equation);
    context.put(normals, laws.equations.empty() ? pinned_points(laws) : best_normals(laws));
  }
};

class RivalNormals final : public Stage {
  Input<FittedEquation> equation{this, "equation"};
  Output<Rivals> rivals{this, "rivals"};

  void run(Context& context) const override {
    const FittedEquation& laws = context.get(equation);
    Rivals result{laws.evidence, laws.errors_nearby};
    const auto add = [&](std::size_t differing, std::size_t rival) {
      std::vector<std::size_t> choice(laws.equations.size());
      choice[differing] = rival;
      const auto manifold = std::make_shared<const LawManifold>(laws, choice);
      result.systems.push_back(
          {laws.equations[differing][rival].text, manifold->constants(), [manifold](const Vector& error, Index count) {
             return manifold->normals(error, 0, std::min(count, manifold->size()));
           }});
    };
    for (std::size_t k = 0; k < laws.equations.size(); ++k) {
      for (std::size_t rival = k == 0 ? 0 : 1; rival < laws.equations[k].size(); ++rival) add(k, rival);
    }
    context.put(rivals, std::move(result));
  }
};

class RelationPoints final : public Stage {
  Input<FittedEquation> equation{this, "equation"};
  Output<PointCloud> cloud{this, "cloud"};

  void run(Context& context) const override {
    const FittedEquation& laws = context.get(equation);
    PointCloud result{laws.evidence.space.with_order(0)};
    result.points = laws.points.leftCols(result.space.dimension());
    result.samples = laws.evidence.samples;
    result.time = laws.evidence.time;
    context.put(cloud, std::move(result));
  }
};

JETFLOW_STAGE(RelationNormals, "relation_normals",
              "Samples the best fitted equation, and takes its gradients as normals.");
JETFLOW_STAGE(RivalNormals, "rival_normals",
              "Samples the best system of laws, and each system that has one rival in it.");
JETFLOW_STAGE(RelationPoints, "relation_points",
              "Gives points in the variables of a fitted equation, which its parameters join, for an ansatz.");

}  // namespace
}  // namespace jetflow
