#pragma once

#include <string>
#include <vector>

#include "core/formulas/generator_text.hpp"
#include "equation/typed/equation_system.hpp"

namespace jetflow::reduction {

/// The space of the reduced equations, with names that the system does not use: z and f, if they are free.
JetSpace reduced_space(const EquationSystem& system);

struct ChosenVariables {
  JetSpace space;
  std::vector<Expression> formulas;
};

/// Reads definitions such as `eta=y/sqrt(x)`, the independent variables first. Throws UserError unless they are
/// invariants of the field, and as many as are needed. `constants` may give names to numbers.
ChosenVariables chosen_variables(const std::vector<std::string>& definitions, const std::vector<std::string>& constants,
                                 const EquationSystem& system, const VectorField& field);

}  // namespace jetflow::reduction
