#pragma once

#include <string_view>
#include <vector>

#include "core/formulas/expression.hpp"
#include "jetflow/evidence.hpp"
#include "jetflow/matrix.hpp"

namespace jetflow {

/// The equation Δ = 0 that sampled solutions obey.
struct FittedEquation {
  static constexpr std::string_view payload_name = "FittedEquation";

  Evidence evidence;

  /// The left sides of the system: first as fitted, and then moved by samples of their coefficients' error.
  std::vector<std::vector<Expression>> estimates;

  /// Whether the dictionary had what the equation needs. If not, relations are missing or only approximate it.
  bool expressed = false;

  /// Points of the equation's jet space that are spread as the data are, and the spread of each column.
  RowMatrix points;
  Vector scale;
};

}  // namespace jetflow
