#pragma once

#include <optional>
#include <string>
#include <vector>

#include "jetflow/dictionary.hpp"
#include "jetflow/sampled_jets.hpp"

namespace jetflow {

/// The names of the jet columns and then of the parameters.
std::vector<std::string> column_names(const SampledJets& solutions);

/// The same names, as they must be written in a formula.
std::vector<std::string> formula_names(const std::vector<std::string>& names);

/// The terms that laws in physics and biology are usually made of, for these variables and their ranges, with at most
/// `degree` factors. The `offered` functions join them as if they were variables.
/// Throws UserError for one that cannot be read, or is undefined on the data.
Dictionary usual_terms(const SampledJets& solutions, std::optional<int> degree,
                       const std::vector<std::string>& offered);

}  // namespace jetflow
