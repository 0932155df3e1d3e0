#pragma once

#include <cstdint>
#include <optional>
#include <random>

#include "core/formulas/number_form.hpp"

// Arithmetic modulo a prime near 2⁶². It has no round-off, so ranks need no tolerance, and a polynomial of degree d
// that is not zero vanishes at a random point with a probability below d/2⁵⁷ (Schwartz–Zippel).
namespace jetflow::exact {

/// An integer modulo an odd prime below 2⁶³, in Montgomery's form.
template <std::uint64_t Prime>
class Modular {
 public:
  static constexpr std::uint64_t prime = Prime;

  constexpr Modular() = default;
  constexpr Modular(std::int64_t value) {
    const std::int64_t rest = value % static_cast<std::int64_t>(Prime);
    form_ = reduced(Wide{static_cast<std::uint64_t>(rest) + (rest < 0 ? Prime : 0)} * radix_squared);
  }
  explicit Modular(Ratio ratio) : Modular(Modular(ratio.numerator) / ratio.denominator) {}

  /// From 0 to Prime − 1.
  constexpr std::uint64_t value() const { return reduced(form_); }
  constexpr bool is_zero() const { return form_ == 0; }
  constexpr bool operator==(const Modular&) const = default;

  constexpr Modular& operator+=(Modular other) { return wrap(form_ + other.form_); }
  constexpr Modular& operator-=(Modular other) { return wrap(form_ + Prime - other.form_); }
  constexpr Modular& operator*=(Modular other) {
    form_ = reduced(Wide{form_} * other.form_);
    return *this;
  }

  constexpr Modular operator-() const { return Modular() - *this; }
  friend constexpr Modular operator+(Modular a, Modular b) { return a += b; }
  friend constexpr Modular operator-(Modular a, Modular b) { return a -= b; }
  friend constexpr Modular operator*(Modular a, Modular b) { return a *= b; }
  friend constexpr Modular operator/(Modular a, Modular b) { return a *= b.inverse(); }

  constexpr Modular raised(std::uint64_t exponent) const {
    Modular result = 1;
    for (Modular square = *this; exponent > 0; exponent /= 2, square *= square) {
      if (exponent % 2 == 1) result *= square;
    }
    return result;
  }

  /// Zero for zero.
  constexpr Modular inverse() const { return *this == 1 ? *this : raised(Prime - 2); }

 private:
  using Wide = __uint128_t;

  static constexpr std::uint64_t radix_squared = -Wide{Prime} % Prime;

  /// Prime⁻¹ modulo 2⁶⁴, by Newton's method.
  static constexpr std::uint64_t prime_inverse = [] {
    std::uint64_t x = Prime;
    for (int step = 0; step < 5; ++step) x *= 2 - (Prime * x);
    return x;
  }();

  static constexpr std::uint64_t reduced(Wide x) {
    const auto high = static_cast<std::uint64_t>(x >> 64U);
    const auto excess =
        static_cast<std::uint64_t>((Wide{static_cast<std::uint64_t>(x) * prime_inverse} * Prime) >> 64U);
    return high >= excess ? high - excess : high + Prime - excess;
  }

  constexpr Modular& wrap(std::uint64_t sum) {
    form_ = sum >= Prime ? sum - Prime : sum;
    return *this;
  }

  std::uint64_t form_ = 0;
};

/// The residues that are 24th powers form a group of prime order q, in which every power is unique. They stand in for
/// the positive numbers, and include 2 and 3. Their exponents count modulo q.
using Exponent = Modular<192'153'584'093'213'107>;
using Residue = Modular<(24 * Exponent::prime) + 1>;

using Random = std::mt19937_64;

/// A random 24th power.
Residue random_positive(Random& random);

/// A value that looks random, and is fixed by the arguments.
std::int64_t scrambled(std::uint64_t value, std::uint64_t salt);

/// Empty when the root does not exist.
std::optional<Residue> raised(Residue base, Ratio exponent);

/// Empty unless the base is a 24th power.
std::optional<Residue> raised(Residue base, Exponent exponent);

/// The fraction n/d with this residue and the least |n|·d, if that product is at most `height`. A random residue has
/// one with a probability of about height·log(height)/2⁶².
std::optional<Ratio> as_ratio(Residue residue, double height = 1e12);

/// A number as a value and as an exponent.
struct ExactNumber {
  Residue value;
  Exponent exponent;
  std::optional<Ratio> ratio;  ///< If it is a small fraction.
};

/// The number that `value` was folded from, if `number_form` knows it, and otherwise the double itself.
ExactNumber exact_number(double value);

}  // namespace jetflow::exact
