#pragma once

#include <string>
#include <vector>

#include "core/formulas/typeset.hpp"
#include "jetflow/symmetries.hpp"

// The formulas of a result in any notation. `names` are the columns of the jet space, written in that notation.
namespace jetflow {

/// A tidy term without its direction.
Multiple typeset_term(const TidyTerm& term, const Ansatz& ansatz, const std::vector<std::string>& names,
                      Notation notation);

/// The Δ of a relation Δ = 0 that was used, with the digits that its errors support.
std::string typeset_relation(const Relation& relation, const JetSpace& space, const std::vector<std::string>& names,
                             Notation notation);

}  // namespace jetflow
