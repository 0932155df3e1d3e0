#pragma once

#include <string>

#include "jetflow/normals.hpp"
#include "jetflow/symmetries.hpp"

namespace jetflow {

/// A picture of ‖Sᵀ·L·c‖ at the points of the normals, for the worst generator c, over its value for a typical field.
/// When there is no generator, c is the field that comes nearest to one.
std::string invariance_map(const Symmetries& symmetries, const Normals& normals);

}  // namespace jetflow
