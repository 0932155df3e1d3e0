#pragma once

#include <string>
#include <vector>

#include "equation/search/system_search.hpp"

namespace jetflow {

/// Why a system that fits may still not be the one that the solutions were made by, and what would help.
std::vector<std::string> doubts_of_system(const SampledJets& solutions, const LawSystem& system, int highest);

/// Tests each law on every grid of every batch, of which the first is the one that it was fitted to. Raises the laws'
/// misfits to the worst batch's, and says where a law fails.
std::vector<std::string> check_everywhere(const SampledJets& solutions, const Windows& windows,
                                          const std::vector<std::vector<Grid>>& batches, const SearchSettings& settings,
                                          std::vector<LeadFit>& equations);

}  // namespace jetflow
