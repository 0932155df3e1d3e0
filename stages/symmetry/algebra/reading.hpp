#pragma once

#include "jetflow/normals.hpp"
#include "jetflow/nullspace.hpp"
#include "jetflow/symmetries.hpp"

namespace jetflow {

/// Turns a nullspace into the answer. With `normals`, it also marks the fields that do nothing to the solutions.
Symmetries read_symmetries(const Nullspace& nullspace, const Normals* normals = nullptr);

}  // namespace jetflow
