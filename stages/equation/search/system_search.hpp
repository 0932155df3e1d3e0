// Which derivatives lead the laws. Likelihoods cannot compare leading terms, so they are taken in order, lowest first.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "equation/search/lead_fit.hpp"

namespace jetflow {

struct LawSystem {
  std::vector<LeadFit> equations;
  std::vector<LeadFit> extras;  ///< Further relations, which show that the solutions are special ones.
  Index residuals = 0;          ///< On which each law rests, at least.
};

/// One law for each dependent variable that is no input, or as many as there are, up to the order `highest`.
LawSystem find_system(const SampledJets& solutions, const Windows& windows, const std::vector<Grid>& grids,
                      const Dictionary& dictionary, int highest, const SearchSettings& settings);

/// The dependent variables that obey a law.
std::vector<int> governed_variables(const SampledJets& solutions);

}  // namespace jetflow
