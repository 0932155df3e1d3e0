#pragma once

#include <vector>

#include "core/formulas/generator_text.hpp"
#include "uses/reduction/change_of_variables.hpp"

namespace jetflow::reduction {

/// A cross-section of a flow, in the numbering of a change of variables.
struct Section {
  std::vector<Expression> values;  ///< For `substitute`: the old x and u on it, in the new variables.
  std::vector<Expression> equations;
  std::vector<std::vector<Expression>> arguments;  ///< Of each symbol.
};

/// Whether the section's equations give the old ones elsewhere too: random points on them are moved along the flow, and
/// must keep their invariants and satisfy the old equations. That fails where the section touches the orbits, takes
/// the wrong root, or lies where an equation degenerates.
bool carries_over(const Section& section, const ChangeOfVariables& change, const VectorField& field, double residual);

/// Whether pr X leaves a formula in the columns of `space` unchanged, at random points where it is defined.
bool is_invariant(const Expression& formula, const VectorField& field, const JetSpace& space, const Symbols& symbols);

}  // namespace jetflow::reduction
