#pragma once

#include <string>
#include <vector>

#include "jetflow/nullspace.hpp"
#include "symmetry/algebra/tidy_field.hpp"

namespace jetflow {

/// The chosen basis of the nullspace, certain fields first and then the simplest.
/// Each matrix has a column for each field.
struct ReadableBasis {
  std::vector<TidyField> fields;
  Matrix tidy;            ///< The user's coefficients, as shown.
  Matrix measured;        ///< The user's coefficients, as measured.
  Matrix working;         ///< The working coefficients, as measured.
  Vector errors;          ///< The sine of the angle to the true space, in the user's coefficients.
  Vector working_errors;  ///< The relative error over the box of the data.
  Index certain = 0;      ///< So many leading fields are symmetries whatever the verdict.
};

/// What the field at this position is called.
inline std::string generator_name(Index position) { return "X" + std::to_string(position + 1); }

/// Under an ambiguous verdict it holds only a few well determined candidates beside the certain fields.
ReadableBasis readable_basis(const Nullspace& nullspace, const WorkingBasis& basis);

}  // namespace jetflow
