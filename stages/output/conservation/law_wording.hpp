#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "core/formulas/typeset.hpp"
#include "jetflow/conservation.hpp"
#include "jetflow/context.hpp"

// The words and formulas in which every format states conservation laws.
namespace jetflow::conservation {

bool is_of_ode(const ConservationLaws& answer);

/// The jet space of the equations and the laws together.
JetSpace space_of(const ConservationLaws& answer);

std::string_view question_of(const ConservationLaws& answer);
std::string verdict_sentence_of(const ConservationLaws& answer);

/// What to try next, as a sentence. Empty when there is nothing to suggest.
std::string next_step_of(const ConservationLaws& answer);

/// The doubts, and then the stages' warnings.
std::vector<std::string> warnings_of(const ConservationLaws& answer, const Notes& notes);

/// Such as `drift 0.0031, noise 0.0029`. Empty without data.
std::string drift_phrase(const ConservationLaw& law);

/// How fast a quantity that is not conserved was seen to change, as a sentence. Empty without data.
std::string rate_sentence(const ConservationLaw& law, const ConservationLaws& answer);

/// The laws in the order in which they are numbered: those that are functions of the others come last.
std::vector<ConservationLaw> numbered_laws(const ConservationLaws& answer);

/// The sum with the coefficients as they are shown, and no errors: a simple fraction where that fits, and otherwise the
/// digits that are known.
Relation tidied(const ConservationLaw::Sum& sum);

/// Writes sums in one notation.
class SumTypesetter {
 public:
  /// `names` are the columns of `space_of(answer)` and then the constants, in that notation.
  SumTypesetter(const ConservationLaws& answer, std::vector<std::string> names, Notation notation);

  std::string operator()(const ConservationLaw::Sum& sum) const;

 private:
  std::vector<std::string> variables_;
  std::vector<std::string> names_;
  Notation notation_;
};

/// The columns of `space_of(answer)`, and then the constants.
std::vector<std::string> variables_of(const ConservationLaws& answer);

}  // namespace jetflow::conservation
