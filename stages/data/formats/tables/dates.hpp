#pragma once

#include <optional>
#include <string_view>

#include "data/formats/reading.hpp"

namespace jetflow::input {

/// A date, a time of day, or both.
struct Stamp {
  Instant instant;  ///< In UTC where there is a zone.
  bool has_date = false;
  bool has_clock = false;
  bool has_zone = false;
  bool is_short = false;      ///< A bare 12:30, which was taken for hours and minutes.
  bool is_stopwatch = false;  ///< A bare 12:30.5, which is minutes and seconds.
};

/// Reads ISO 8601 and the usual local forms. `order` counts only where the spelling leaves it open, as in 01/02/2024.
std::optional<Stamp> parse_stamp(std::string_view cell, DateOrder order);

/// The stamp under the first order that fits.
std::optional<Stamp> any_stamp(std::string_view cell);

}  // namespace jetflow::input
