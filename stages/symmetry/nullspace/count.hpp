#pragma once

#include <optional>
#include <string>

#include "jetflow/conditions.hpp"
#include "symmetry/conditions/gsvd.hpp"
#include "symmetry/nullspace/criterion.hpp"

namespace jetflow {

/// How many of the ranked fields are generators.
struct Count {
  Index generators = 0;
  std::string doubt;   ///< Why the data do not settle it, and what would help. Empty when they do.
  std::string caveat;  ///< What else the user should know of a settled count.
};

/// From residuals in units of their error, and the descending singular values of the conditions. A count that is
/// `asked` for is taken, and judged.
Count count_by_error(const Conditions& conditions, const RankedFields& ranked, const Vector& singular_values,
                     std::optional<int> asked, const Criterion& criterion);

/// From the widest gap between ascending singular values, when the error is unknown.
Count count_by_gap(const Vector& residuals, std::optional<int> asked);

}  // namespace jetflow
