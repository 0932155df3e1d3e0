#pragma once

#include <optional>
#include <vector>

#include "symmetry/whole/exact_fields.hpp"

namespace jetflow::exact {

/// number · constants · function · f⁽ᵏ⁾ · ∂direction
struct SymbolicTerm {
  FieldTerm term;
  double number = 0;
  Expression constants = 1;  ///< A product of powers of the equation's constants.
};

struct SymbolicField {
  std::vector<SymbolicTerm> terms;
  std::optional<Expression> argument;
};

/// The symmetries in an ansatz, with coefficients that are polynomials in the constants: they are interpolated from
/// solutions at random values. Those whose coefficients were not recognised within the budget are empty.
std::vector<std::optional<SymbolicField>> symbolic_symmetries(const DeterminingEquations& equations,
                                                              const TaylorSolutions& settled, const ExactField& ansatz,
                                                              Budget& budget);

}  // namespace jetflow::exact
