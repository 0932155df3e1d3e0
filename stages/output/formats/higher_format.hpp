#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "jetflow/whole_algebra.hpp"
#include "support/json.hpp"

// The contact and Lie–Bäcklund symmetries of a result. Each text is empty when they were not sought.
namespace jetflow {

/// Null when they were not sought.
const HigherSymmetries* higher_of(const Symmetries& symmetries);

/// The result's jet space, or the larger one that its characteristics need.
JetSpace space_with_characteristics(const Symmetries& symmetries);

std::string_view kind_name(Characteristic::Kind kind);

/// What was found, among which formulas, and any caveat.
std::string higher_sentences(const Symmetries& symmetries);

std::string higher_lines(const Symmetries& symmetries);
void add_higher(Json& result, const Symmetries& symmetries);
std::string latex_higher(const Symmetries& symmetries);

/// `names` are those of `space_with_characteristics`.
std::string python_higher(const Symmetries& symmetries, const std::vector<std::string>& names);

}  // namespace jetflow
