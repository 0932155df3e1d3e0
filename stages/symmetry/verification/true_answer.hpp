#pragma once

#include <string>
#include <vector>

#include "jetflow/matrix.hpp"
#include "jetflow/symmetries.hpp"

namespace jetflow {

/// ‖sin Θ‖₂: the sine of the largest principal angle between two column spaces. It is 1 when their dimensions differ.
double largest_sine(const Matrix& a, const Matrix& b);

/// ‖sin Θ‖₂ between the coefficients of the found generators and those of `truth`, in the user's units.
/// Throws UserError when a true generator is not in the ansatz, or depends on the others.
double sine_to_truth(const Symmetries& found, const std::vector<std::string>& truth);

}  // namespace jetflow
