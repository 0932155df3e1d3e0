#pragma once

#include <string>
#include <vector>

#include "equation/typed/equation_system.hpp"

namespace jetflow {

/// Equations as the user gave them. Names that are left out are inferred where there is one reading.
struct TypedEquations {
  std::vector<std::string> texts;
  std::vector<std::string> independent;
  std::vector<std::string> dependent;
  std::vector<std::string> constants;  ///< Such as `m`, `K(u)` or `nu=0.1`.
  std::vector<std::string> real;       ///< The dependent variables of a complex equation that are not complex.
};

struct EquationReading {
  EquationSystem system;
  std::vector<std::string> warnings;  ///< What was guessed.
};

/// Reads any notation of docs/typed-equations.md. A complex `u` becomes `u_re` and `u_im`.
EquationReading read_equations(const TypedEquations& typed);

/// Throws UserError when `space` is past the limits.
void require_jet_limits(const JetSpace& space);

}  // namespace jetflow
