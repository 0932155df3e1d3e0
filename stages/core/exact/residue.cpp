#include "core/exact/residue.hpp"

#include <cmath>
#include <utility>

namespace jetflow::exact {
namespace {

constexpr int cofactor = 24;

/// It has order 24.
constexpr Residue root_of_unity = Residue(17).raised(Exponent::prime);

template <class Number>
Number signed_power(Number base, std::int64_t exponent) {
  return exponent < 0 ? base.inverse().raised(-exponent) : base.raised(exponent);
}

template <class Number>
Number rational_part(const NumberForm& form, int two_power) {
  constexpr std::uint64_t pi_salt = 314;
  return Number(form.ratio) * signed_power<Number>(10, form.ten_power) * signed_power<Number>(2, two_power) *
         signed_power<Number>(Number(scrambled(0, pi_salt)).raised(cofactor), form.pi_power);
}

}  // namespace

Residue random_positive(Random& random) { return Residue(static_cast<std::int64_t>(random())).raised(cofactor); }

std::int64_t scrambled(std::uint64_t value, std::uint64_t salt) {
  // The finaliser of SplitMix64.
  std::uint64_t x = value + ((salt + 1) * 0x9e3779b97f4a7c15U);
  x = (x ^ (x >> 30U)) * 0xbf58476d1ce4e5b9U;
  x = (x ^ (x >> 27U)) * 0x94d049bb133111ebU;
  return static_cast<std::int64_t>(x ^ (x >> 31U));
}

std::optional<Residue> raised(Residue base, Ratio exponent) {
  if (base.is_zero()) return std::nullopt;
  if (exponent.denominator == 1) return signed_power(base, exponent.numerator);
  // base = positive · ζ^j, and its root is that of the first factor times ζ^r with r·denominator ≡ j.
  const Residue step = root_of_unity.raised(exponent.denominator);
  const Residue step_mark = step.raised(Exponent::prime % cofactor);
  const Residue base_mark = base.raised(Exponent::prime);
  Residue mark = 1;
  for (int r = 0; r < cofactor; ++r, mark *= step_mark) {
    if (mark != base_mark) continue;
    const Residue positive = base * step.raised((cofactor - r) % cofactor);
    return positive.raised(Exponent(exponent).value()) *
           root_of_unity.raised((r * (exponent.numerator % cofactor + cofactor)) % cofactor);
  }
  return std::nullopt;
}

std::optional<Residue> raised(Residue base, Exponent exponent) {
  if (base.raised(Exponent::prime) != 1) return std::nullopt;
  return base.raised(exponent.value());
}

std::optional<Ratio> as_ratio(Residue residue, double height) {
  if (residue.is_zero()) return Ratio{};
  // Euclid's algorithm keeps remainder ≡ multiplier · residue.
  std::pair<std::int64_t, std::int64_t> remainders{Residue::prime, residue.value()};
  std::pair<std::int64_t, std::int64_t> multipliers{0, 1};
  std::optional<Ratio> best;
  while (remainders.second != 0 && std::abs(static_cast<double>(multipliers.second)) <= height) {
    const double size = static_cast<double>(remainders.second) * std::abs(static_cast<double>(multipliers.second));
    if (size <= height) {
      height = size;
      best = Ratio{multipliers.second < 0 ? -remainders.second : remainders.second, std::abs(multipliers.second)};
    }
    const std::int64_t quotient = remainders.first / remainders.second;
    remainders = {remainders.second, remainders.first - (quotient * remainders.second)};
    multipliers = {multipliers.second, multipliers.first - (quotient * multipliers.second)};
  }
  return best;
}

ExactNumber exact_number(double value) {
  constexpr int mantissa_bits = 53;
  int two_power = 0;
  auto form = number_form(value);
  if (!form) {
    form = {{static_cast<std::int64_t>(std::ldexp(std::frexp(value, &two_power), mantissa_bits)), 1}};
    two_power -= mantissa_bits;
  }
  ExactNumber number{rational_part<Residue>(*form, two_power), rational_part<Exponent>(*form, two_power)};
  if (form->radicand > 1) {
    number.value *= raised(form->radicand, Ratio{1, 2}).value_or(scrambled(form->radicand, 0));
    number.exponent *= scrambled(form->radicand, 0);
  } else if (form->ten_power == 0 && form->pi_power == 0 && two_power == 0) {
    number.ratio = form->ratio;
  }
  return number;
}

}  // namespace jetflow::exact
