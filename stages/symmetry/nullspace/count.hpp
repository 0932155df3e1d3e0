#pragma once

#include <optional>
#include <string>

#include "jetflow/conditions.hpp"
#include "symmetry/conditions/gsvd.hpp"

namespace jetflow {

/// How many of the ranked fields are generators.
struct Count {
  Index generators = 0;
  std::string doubt;   ///< Why the data do not settle it, and what would help. Empty when they do.
  std::string caveat;  ///< What else the user should know of a settled count.
};

/// What a residual, in units of its expected error, says of a field.
struct RatioBounds {
  double holds;  ///< Up to here it is a symmetry,
  double fails;  ///< and from here it is none.
};

RatioBounds ratio_bounds(const Conditions& conditions);

/// From residuals in units of their error. `norm` is ‖P‖. A count that is `asked` for is taken, and judged.
Count count_by_error(const Conditions& conditions, const RankedFields& ranked, double norm, std::optional<int> asked);

/// From the widest gap between ascending singular values, when the error is unknown.
Count count_by_gap(const Vector& residuals, std::optional<int> asked);

}  // namespace jetflow
