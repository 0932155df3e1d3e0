// Fitted laws as formulas, for later stages and for people.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "equation/search/regression.hpp"
#include "jetflow/fitted_equation.hpp"

namespace jetflow {

struct WrittenLaw {
  Law law;
  Relation relation;  ///< With all derivatives carried out, and all terms on the left.
};

/// `space` is that of the result, which has each variable and parameter that occurs.
WrittenLaw write_law(const SampledJets& solutions, const JetSpace& space, const LawTerm& lead, const TermSum& sum);

/// A sum of the dependent variables, such as `S + I + R`, that laws for their first derivatives keep constant within
/// their errors.
std::optional<std::string> conserved_sum(const std::vector<Relation>& laws, const std::vector<std::string>& variables,
                                         double significance);

}  // namespace jetflow
