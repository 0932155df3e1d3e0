// The laws for one leading term.
#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "equation/search/weighed_law.hpp"

namespace jetflow {

struct SearchSettings {
  double significance = 0;
  std::optional<double> tolerance;  ///< Estimated when absent.

  /// A law that misses by more is no law.
  double largest_misfit() const;
};

struct LeadQuestion {
  LawTerm lead;
  std::function<bool(const LawTerm&)> admits;
  bool is_quick = false;  ///< Try only the cheapest terms, and no families.
};

struct LeadFit {
  LawTerm lead;
  std::vector<TermSum> laws;  ///< The best and then its rivals. Empty when nothing fits.
  TermSum whole;              ///< The best, with the terms that were put down to the solver.
  Misfit misfit;
  double artefacts = 0;     ///< The size of those terms, relative to the leading one.
  double resolution = 0;    ///< The relative size at which a further term would have been seen.
  double scatter = 0;       ///< The relative error of the best law's value.
  double cancellation = 1;  ///< How much more the terms vary than their sum.
  double price = 0;         ///< Of the best law.
};

/// Answers each question, in parallel. The weights depend on the law, so the two are found in turns.
std::vector<LeadFit> fit_leads(const WeakForm& form, const TermMaker& maker, const TermStock& stock,
                               const std::vector<LeadQuestion>& questions, const SearchSettings& settings);

}  // namespace jetflow
