#pragma once

#include <cstdint>
#include <optional>

namespace jetflow {

struct Ratio {
  std::int64_t numerator = 0;
  std::int64_t denominator = 1;  ///< Positive.

  double value() const { return static_cast<double>(numerator) / static_cast<double>(denominator); }
  bool operator==(const Ratio&) const = default;
};

/// ratio · 10^ten_power · √radicand · π^pi_power
struct NumberForm {
  Ratio ratio;
  int ten_power = 0;
  int radicand = 1;  ///< Free of squares.
  int pi_power = 0;
};

/// What was typed, before it was folded to a double: a decimal of up to 12 digits, a fraction, or a fraction times a
/// square root or a power of π. `value` must be finite.
std::optional<NumberForm> number_form(double value);

}  // namespace jetflow
