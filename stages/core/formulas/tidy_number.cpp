#include "core/formulas/tidy_number.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "support/text.hpp"

namespace jetflow {
namespace {

constexpr int largest_denominator = 12;
constexpr double largest_numerator = 100;

/// About p·q·(relative tolerance) of all numbers lie that near to a fraction as simple as p/q.
constexpr double accepted_chance = 0.02;

/// 1, 2, 3, 1/2, 3/2 and the like are so common in symmetries that they are believed on weaker evidence.
constexpr double commonplace_product = 6;
constexpr double commonplace_tolerance = 0.3;

/// More would only be harder to read. The terms hold them all.
constexpr int most_digits = 10;

}  // namespace

std::optional<Fraction> simple_fraction(double value, double tolerance) {
  for (int q = 1; q <= largest_denominator; ++q) {
    const double p = std::round(value * q);
    if (p == 0 || std::abs(p) > largest_numerator || std::abs(value - p / q) > tolerance) continue;
    const double product = std::abs(p) * q;
    const double relative = tolerance / std::abs(value);
    const bool is_commonplace = product <= commonplace_product && relative <= commonplace_tolerance && q <= 2;
    if (is_commonplace || product * relative <= accepted_chance) return Fraction{static_cast<int>(p), q};
    break;
  }
  return std::nullopt;
}

std::string tidy_number(double value, double tolerance) {
  if (const auto fraction = simple_fraction(value, tolerance)) {
    const auto [p, q] = *fraction;
    return q == 1 || q == 10 ? fmt::format("{}", static_cast<double>(p) / q) : fmt::format("{}/{}", p, q);
  }
  for (int digits = 1; digits <= most_digits; ++digits) {
    const double rounded = parse_number(fmt::format("{:.{}e}", value, digits - 1)).value_or(value);
    if (std::abs(rounded - value) <= tolerance) return fmt::format("{:.{}g}", rounded, std::max(digits, 6));
  }
  // Trailing zeros stay, so that 2.000000000 is not taken for 2.
  return fmt::format("{:#.{}g}", value, most_digits);
}

}  // namespace jetflow
