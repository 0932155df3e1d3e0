#pragma once

#include <optional>
#include <vector>

#include "core/formulas/generator_text.hpp"
#include "equation/typed/equation_system.hpp"
#include "jetflow/normals.hpp"

// How far a field is from being a symmetry.
namespace jetflow::reduction {

/// The components of pr X along every column of `space`: η_{J,i} = D_i η_J − Σ_k u_{J,k} D_i ξ_k.
VectorField prolonged(VectorField field, const JetSpace& space);

/// The root mean square of the cosine between pr X and the equation's normals, with each variable in the unit that
/// balances the equation. Empty when the field is defined at none of their points, or zero.
std::optional<double> relative_residual(const VectorField& field, const EquationSystem& system, const Normals& normals);

/// pr X(Δ) on Δ = 0, for one equation that can be solved for a derivative.
std::optional<Expression> residual_formula(const VectorField& field, EquationSystem& system);

}  // namespace jetflow::reduction
