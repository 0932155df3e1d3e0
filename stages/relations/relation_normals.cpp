#include <memory>

#include "jetflow/normals.hpp"
#include "jetflow/stage.hpp"
#include "numerics/parallel.hpp"
#include "relations/fitted_equation.hpp"
#include "relations/manifold.hpp"

namespace jetflow {
namespace {

/// With no relation, every direction counts as normal, so that no field is called a symmetry.
NormalBlock pinned_points(const FittedEquation& equation) {
  const Matrix directions = equation.scale.cwiseInverse().asDiagonal();
  return {equation.points, directions.reshaped().transpose().replicate(equation.points.rows(), 1)};
}

class RelationNormals final : public Stage {
  Input<FittedEquation> equation{this, "equation"};
  Output<Normals> normals{this, "normals"};

  void run(Context& context) const override {
    const FittedEquation& fitted = context.get(equation);
    const auto blocks = std::make_shared<std::vector<NormalBlock>>(fitted.estimates.size());
    for_each_index(std::ssize(*blocks), [&](Index k) {
      const std::vector<Expression> system = prolong_system(fitted.estimates[k], fitted.evidence.space);
      (*blocks)[k] = system.empty() ? pinned_points(fitted) : onto_manifold(system, fitted.points, fitted.scale);
    });
    const NormalBlock& best = blocks->front();
    context.put(normals,
                {fitted.evidence, best.points.rows(), static_cast<int>(best.vectors.cols() / best.points.cols()),
                 static_cast<int>(blocks->size()) - 1, [blocks](Index first, Index count, int estimate) {
                   const NormalBlock& all = (*blocks)[estimate];
                   return NormalBlock{all.points.middleRows(first, count), all.vectors.middleRows(first, count)};
                 }});
  }
};

JETFLOW_STAGE(RelationNormals, "relation_normals", "Samples a fitted equation, and takes its gradients as normals.");

}  // namespace
}  // namespace jetflow
