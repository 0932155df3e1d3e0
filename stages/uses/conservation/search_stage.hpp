#pragma once

#include <functional>
#include <optional>
#include <string>

#include "core/numerics/limits.hpp"
#include "core/statistics/distributions.hpp"
#include "jetflow/conservation.hpp"
#include "jetflow/stage.hpp"
#include "uses/conservation/search.hpp"

namespace jetflow::conservation {

using LawSource = ConservationLaw::Source;

/// What the stages that seek conservation laws share: the options of the ansatz, and the way to the answer.
class SearchStage : public Stage {
 protected:
  /// With the options filled in, and the times. `time` is empty when none is known to be.
  Request request_for(const JetAlgebra& algebra, const Symbols& symbols, const std::string& time) const;

  /// Runs a search, and words its limits for the user.
  static void guarded(const std::function<void()>& search);

  /// An answer with all but its laws. It tells `context` what the ansatz had to leave out.
  static ConservationLaws answer_for(const JetAlgebra& algebra, const Symbols& symbols, const Evidence& evidence,
                                     const Findings& findings, Context& context);

  /// The law as text, whose order the answer takes note of.
  static ConservationLaw written_law(JetAlgebra& algebra, const Symbols& symbols, const FoundLaw& law, int time,
                                     ConservationLaws& answer);

 private:
  Option<std::optional<int>> degree{this, "degree", "Most factors in a term of a density; by the equation when absent",
                                    between(1, limits::ansatz_degree)};
  Option<std::optional<int>> order{this, "order", "Highest derivative in a density; by the equation when absent",
                                   between(0, limits::order)};
  Option<Names> functions{this, "functions", "Further factors of the densities, such as x or exp(u)", Names{}};
  Option<int> products{this, "products", "Most products in the ansatz", limits::ansatz_coefficients,
                       between(10, 10'000)};
};

/// `clear` or `none` as there are laws, unless there are doubts.
Verdict verdict_of(const ConservationLaws& answer);

}  // namespace jetflow::conservation
