#pragma once

#include <string>
#include <vector>

#include "core/formulas/typeset.hpp"
#include "jetflow/symmetries.hpp"

// The formulas of a result in any notation. `names` are the columns of the jet space, written in that notation.
namespace jetflow {

/// A tidy term without its direction. Any other word than a variable is a symbolic constant.
Multiple typeset_term(const TidyTerm& term, const Ansatz& ansatz, const std::vector<std::string>& names,
                      Notation notation);

/// The Δ of a relation Δ = 0 that was used, with the digits that its errors support. `constants` are as in Evidence.
std::string typeset_relation(const Relation& relation, const JetSpace& space, const std::vector<std::string>& names,
                             Notation notation, const std::vector<std::string>& constants = {});

}  // namespace jetflow
