#pragma once

#include <optional>
#include <string>
#include <vector>

#include "data/formats/dataset.hpp"

// All times of all files are put on one scale, which the first to be read sets.
namespace jetflow::input {

using Instants = std::vector<std::optional<Instant>>;

/// The instants on the run's scale. If there is none yet, it becomes seconds since the earliest of them.
std::vector<double> scaled_times(const Instants& instants, Reading& reading);

/// Whether these are units such as "hours since 2024-01-01".
bool is_time_since(std::string_view units);

/// Converts numbers in such units, of the given CF calendar, to the run's scale. If there is none yet, it becomes
/// theirs.
void rescale_times(Values& values, const std::string& units, const std::string& calendar, Reading& reading);

}  // namespace jetflow::input
