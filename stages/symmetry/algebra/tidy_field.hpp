#pragma once

#include <string>
#include <vector>

#include "core/jets/working_basis.hpp"
#include "symmetry/algebra/measured_field.hpp"

namespace jetflow {

/// A generator as it is shown.
struct TidyField {
  struct Part {
    int direction = 0;
    Index function = 0;  ///< Among the working basis's sources.
    double value = 0;
    double tolerance = 0;  ///< None once the value has been recognised as a fraction.
    std::string text;
    double estimate = 0;  ///< The value as refitted on these parts, before any was rounded,
    double error = 0;     ///< and its standard error.
  };

  std::vector<Part> parts;  ///< By direction, and then from the highest degree down.
  Vector mix;               ///< The combination of the nullspace's basis that it stands for.
};

/// Scales a field so that as many coefficients as possible are small whole numbers, and the first is positive.
/// Each coefficient is rounded given those before it, so that together they still meet the conditions.
TidyField tidy_field(const MeasuredField& measured, const WorkingBasis& basis);

/// Where a part stands among the user's coefficients.
inline Index user_row(const TidyField::Part& part, const WorkingBasis& basis) {
  return part.direction * basis.function_count() + basis.position(part.function);
}

}  // namespace jetflow
