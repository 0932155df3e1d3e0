#pragma once

#include <optional>
#include <string>

// How a measured number is shown. `tolerance` is how far from it the truth may lie.
namespace jetflow {

/// A value is taken for zero, or for a fraction, when it is within this many standard errors of it.
inline constexpr double tolerated_errors = 4;

struct Fraction {
  int numerator = 0;
  int denominator = 1;
};

/// The simplest fraction within the tolerance, unless one so simple could well have been that near by chance.
std::optional<Fraction> simple_fraction(double value, double tolerance);

/// That fraction, or else the shortest decimal within the tolerance: `2`, `-1/3`, `0.7071`, `1.5e-06`.
std::string tidy_number(double value, double tolerance);

}  // namespace jetflow
