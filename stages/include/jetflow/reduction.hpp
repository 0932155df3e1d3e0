#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "jetflow/symmetries.hpp"

namespace jetflow {

/// An equation in the invariants of one of its symmetries: a PDE with one independent variable less, or an ODE of one
/// order less. Formulas are in the old variables, their first derivatives, the new variables and the constants.
struct Reduction {
  static constexpr std::string_view payload_name = "Reduction";

  Symmetries symmetry;  ///< The equation, and the one generator.
  Evidence reduced;     ///< The new variables and the reduced equations. One that always holds is left out.

  std::vector<std::string> variables;  ///< What each new variable stands for, the independent ones first.
  std::vector<std::string> solution;   ///< Of a PDE: each old dependent variable. Empty if they are implicit.

  /// Of an ODE: a coordinate that the generator shifts, and its derivative by the new independent variable. Its
  /// integral leads back to the solutions. Both are empty when the user chose the variables.
  std::string canonical;
  std::string canonical_slope;
  std::string canonical_variable;  ///< If not empty, the coordinate is the integral of `canonical` by this variable.

  bool has_solutions = true;  ///< False when a reduced equation holds no unknown.
};

}  // namespace jetflow
