#pragma once

#include <functional>

#include "jetflow/conditions.hpp"
#include "jetflow/normals.hpp"

namespace jetflow {

/// Reduces P to its triangular factor, and the replicas' differences from P to theirs, block by block in a fixed
/// order. Rows that are not finite are left out, and `rows` counts the others. `progress` hears of each share done.
Conditions assemble_conditions(const Normals& normals, const Ansatz& ansatz,
                               const std::function<void(double)>& progress = {});

/// Zeroes the rows that are not finite, and returns the number of the others.
Index keep_finite_rows(Matrix& rows);

/// These throw UserError.
void require_same_variables(const Ansatz& ansatz, const JetSpace& space);
void require_usable(const Conditions& conditions);

}  // namespace jetflow
