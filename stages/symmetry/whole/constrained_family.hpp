#pragma once

#include <optional>
#include <vector>

#include "symmetry/whole/taylor_solutions.hpp"

namespace jetflow::exact {

/// The fields factor · Σ F_k(arguments) ∂(direction k), for all F that solve some linear equations.
struct ConstrainedFamily {
  /// coefficient · monomial · ∂^by F_function
  struct Summand {
    int function = 0;
    MultiIndex by;
    MultiIndex monomial;  ///< Like `by`, in positions among the arguments.
    Residue coefficient;
  };
  using Equation = std::vector<Summand>;

  std::vector<int> directions;
  std::vector<int> arguments;
  Expression factor = 1;  ///< Of the other variables.
  std::vector<Equation> equations;
};

/// Completes a family with the equations that make it one of symmetries. Empty unless their coefficients are
/// polynomials of low degree in the arguments, and they have infinitely many solutions.
std::optional<ConstrainedFamily> with_equations(ConstrainedFamily family, const DeterminingEquations& equations,
                                                const TaylorSolutions& settled, Budget& budget);

/// What the family's Taylor coefficients at a point can be, numbered as the unknowns of the determining equations.
/// `factor` is its series in `monomials`.
std::vector<SparseRow> taylor_basis(const ConstrainedFamily& family, const ExactPoint& point, const Series& factor,
                                    const Monomials& monomials, Budget& budget);

}  // namespace jetflow::exact
