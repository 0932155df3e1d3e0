#pragma once

#include <vector>

#include "expression/expression.hpp"
#include "jetflow/normals.hpp"

namespace jetflow {

std::vector<Expression> prolong_system(const std::vector<Expression>& equations, const JetSpace& space);
NormalBlock onto_manifold(const std::vector<Expression>& equations, RowMatrix starts, const Vector& scale);

}  // namespace jetflow
