#pragma once

#include <vector>

#include "uses/conservation/ansatz.hpp"
#include "uses/conservation/found_law.hpp"

namespace jetflow::conservation {

struct Findings {
  int time = 0;
  ProductAnsatz ansatz;
  std::vector<FoundLaw> laws;  ///< The simplest first. None is trivial, and those of an ODE are independent or marked.
  int unwritten = 0;           ///< Further laws, whose fluxes or whose coefficients in the constants were not found.
};

/// The equations in Cauchy–Kovalevskaya form, for the first of the request's times that allows it.
std::optional<Evolution> evolution_for(JetAlgebra& algebra, const std::vector<Terms>& equations,
                                       const Request& request);

/// The laws with densities ρ in the ansatz: D_t ρ must vanish for an ODE, and its variational derivative for a PDE.
Findings laws_by_densities(JetAlgebra& algebra, const Evolution& evolution, ProductAnsatz ansatz,
                           const Request& request);

/// The same where the equations have that form. Otherwise by multipliers Λ, for which Λ·Δ is a divergence: the direct
/// method of Anco and Bluman.
Findings laws_of(JetAlgebra& algebra, const std::vector<Terms>& equations, const Request& request);

}  // namespace jetflow::conservation
