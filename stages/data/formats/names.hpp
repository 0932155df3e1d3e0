#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "data/formats/dataset.hpp"

namespace jetflow::input {

/// A name that can stand in a formula: "wind speed (m/s)" gives wind_speed. A path, "run/u", gives its last part.
std::string clean_name(std::string_view name, bool is_path = false);

/// What remains of a name without its case, accents and spacing.
std::string folded(std::string_view name);

/// Whether `wanted` is the header, with or without its unit and whatever its case.
bool may_mean(std::string_view wanted, std::string_view header);

/// "column3" for position 2: any column of a table answers to this.
std::string positional_name(std::size_t position);

/// The variables that fit `wanted` best: an exact spelling comes before one in another case.
std::vector<const Variable*> variables_called(std::string_view wanted, const Dataset& dataset);

/// The variables for a message: "t, x, u" in a table, and otherwise with their shapes.
std::string contents_of(const Dataset& dataset);

/// "t, x, u", cut short when there are many.
std::string listed(const Names& names, std::string_view separator = ", ");

std::string joined(const Names& names, std::string_view separator);

}  // namespace jetflow::input
