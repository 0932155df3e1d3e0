#pragma once

#include <vector>

#include "core/formulas/program.hpp"
#include "jetflow/matrix.hpp"

namespace jetflow {

/// One row for each point, and one column for each of the program's expressions.
inline Matrix evaluate(const Program& program, const Eigen::Ref<const RowMatrix>& points) {
  Matrix values(points.rows(), program.size());
  std::vector<double> scratch;
  program.evaluate({points.data(), points.outerStride(), 1}, points.rows(), {values.data(), 1, values.rows()}, scratch);
  return values;
}

}  // namespace jetflow
