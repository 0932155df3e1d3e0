#pragma once

#include <optional>
#include <vector>

#include "core/formulas/generator_text.hpp"

// The method of characteristics: the constants of integration of dz_k/dp = X(z_k)/X(p) are the invariants of X. The
// equations are solved one after another, each as a linear or separable one, or two together as a rotation.
namespace jetflow::reduction {

/// The s with X(s) = 1: `formula`, or where there is no closed form, its integral by the one variable that it holds.
struct Canonical {
  Expression formula;
  std::optional<int> integrated_by;
};

/// Coordinates in which a field is a translation.
struct Straightening {
  std::vector<Expression> invariants;  ///< One in the place of each variable but the last that the flow was led by.
  std::optional<Canonical> canonical;
};

/// With one of the variables as the parameter p.
std::optional<Straightening> straightened_along(const VectorField& field, int variable);

/// With the angle as the parameter, in a plane that the field turns.
std::optional<Straightening> straightened_around(const VectorField& field, int first, int second);

}  // namespace jetflow::reduction
