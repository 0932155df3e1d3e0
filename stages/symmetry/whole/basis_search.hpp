#pragma once

#include <optional>
#include <vector>

#include "symmetry/whole/exact_fields.hpp"

namespace jetflow::exact {

/// The generators of an algebra in closed form, as far as they were found.
struct AlgebraBasis {
  std::vector<Expression> functions;  ///< Independent, and enough for the generators outside the families.
  std::vector<ExactField> families;
  std::optional<ConstrainedFamily> constrained;
  bool has_superposition = false;  ///< The equation is linear, and any of its infinitely many solutions may be added.
  bool is_spanned = false;         ///< Whether these are known to be all.
  bool was_cut_short = false;      ///< By the budget.
};

/// Whether the equations are linear in the dependent variables and their derivatives.
bool is_linear(EquationSystem system);

/// Returns what it has when the budget runs out.
AlgebraBasis search_basis(const DeterminingEquations& equations, const TaylorSolutions& settled, Budget& budget);

}  // namespace jetflow::exact
