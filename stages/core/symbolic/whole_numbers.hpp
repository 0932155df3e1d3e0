#pragma once

#include <optional>
#include <vector>

namespace jetflow::symbolic {

/// The positive multiple of `numbers` that is whole numbers with no common factor, if none of those passes `largest`.
std::optional<std::vector<double>> as_whole_numbers(std::vector<double> numbers, double largest);

}  // namespace jetflow::symbolic
