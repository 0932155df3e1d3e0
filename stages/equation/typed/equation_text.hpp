#pragma once

#include <string>
#include <vector>

#include "core/formulas/expression.hpp"
#include "jetflow/evidence.hpp"

namespace jetflow {

struct EquationSystem {
  JetSpace space;  ///< Of the highest order that occurs.
  std::vector<Expression> equations;
};

/// Reads equations, which `;`, `,` or a line end may separate within one text. Derivatives are written `u_tx`, `u_xt`,
/// `u_{tx}`, `(u*u_x)_x` or, with one independent variable, `u''`. With no `dependent` variables given, they are the
/// names that have derivatives or, if none has, all that are not independent.
EquationSystem read_equations(const std::vector<std::string>& texts, const std::vector<std::string>& independent,
                              const std::vector<std::string>& dependent);

/// Throws UserError when `space` is past the limits.
void require_jet_limits(const JetSpace& space);

/// An equation as a part of the result.
Relation as_relation(const Expression& equation, const JetSpace& space);

}  // namespace jetflow
