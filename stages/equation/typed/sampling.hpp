#pragma once

#include <vector>

#include "core/formulas/expression.hpp"
#include "jetflow/normals.hpp"

namespace jetflow {

struct EquationSample {
  Normals normals;  ///< Their replicas differ by round-off.
  RowMatrix box;    ///< Points in x and u that fill the region that was sampled.
};

/// Hands out normals that are held in memory: the best estimate, and then the replicas.
decltype(Normals::block) blocks_of(std::vector<NormalBlock> estimates);

/// Up to `count` random points that satisfy the equations and their differential consequences, with the gradients as
/// normals. Each of `requirements` must be true, which is to say finite and not zero. Throws UserError when there are
/// too few such points.
EquationSample sample_equations(const std::vector<Expression>& equations, const std::vector<Expression>& requirements,
                                const JetSpace& space, Index count);

}  // namespace jetflow
