#include "core/formulas/number_form.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <numbers>
#include <numeric>
#include <string>
#include <utility>

namespace jetflow {
namespace {

/// What a few operations leave.
constexpr double folding_error = 8 * std::numeric_limits<double>::epsilon();

/// About d²·folding_error of all numbers lie that near to a fraction with a denominator up to d: here 2 in 100,000.
constexpr double largest_fraction_part = 1e5;

/// The first convergent of the continued fraction that is within round-off. A difference such as 0.9999 − 1 has the
/// absolute error of numbers near 1.
std::optional<Ratio> fraction_near(double value) {
  const double size = std::abs(value);
  Ratio last{1, 0};
  Ratio before{0, 1};
  double rest = size;
  while (rest < largest_fraction_part) {
    const auto whole = static_cast<std::int64_t>(rest);
    rest = 1 / (rest - std::floor(rest));
    before = std::exchange(
        last, Ratio{whole * last.numerator + before.numerator, whole * last.denominator + before.denominator});
    if (static_cast<double>(std::max(last.numerator, last.denominator)) > largest_fraction_part) break;
    if (last.numerator != 0 && std::abs(last.value() - size) <= folding_error * std::max(size, 1.0)) {
      return Ratio{value < 0 ? -last.numerator : last.numerator, last.denominator};
    }
  }
  return std::nullopt;
}

std::optional<NumberForm> decimal_near(double value) {
  constexpr int decimals = 11;
  std::string text = fmt::format("{:.{}e}", value, decimals);
  if (std::abs(std::strtod(text.c_str(), nullptr) - value) > folding_error * std::abs(value)) return std::nullopt;
  std::erase(text, '.');
  return NumberForm{{std::stoll(text), 1}, std::stoi(text.substr(text.find('e') + 1)) - decimals};
}

/// √(n/d) = √(n·d)/d, with the squares taken out of the root.
std::optional<NumberForm> surd_near(double value) {
  constexpr std::int64_t largest_product = 1'000'000;
  const auto square = fraction_near(value * value);
  if (!square || square->numerator * square->denominator > largest_product) return std::nullopt;
  std::int64_t radicand = square->numerator * square->denominator;
  std::int64_t outside = value < 0 ? -1 : 1;
  for (std::int64_t factor = 2; factor * factor <= radicand; ++factor) {
    for (; radicand % (factor * factor) == 0; radicand /= factor * factor) outside *= factor;
  }
  const std::int64_t common = std::gcd(outside, square->denominator);
  return NumberForm{{outside / common, square->denominator / common}, 0, static_cast<int>(radicand)};
}

}  // namespace

std::optional<NumberForm> number_form(double value) {
  if (value == 0) return NumberForm{};
  if (const auto fraction = fraction_near(value)) return NumberForm{*fraction};
  if (const auto surd = surd_near(value)) return surd;
  for (const int pi_power : {1, 2, -1, -2}) {
    const auto fraction = fraction_near(value / std::pow(std::numbers::pi, pi_power));
    if (fraction && std::abs(fraction->numerator) * fraction->denominator < 10'000) {
      return NumberForm{*fraction, 0, 1, pi_power};
    }
  }
  return decimal_near(value);
}

}  // namespace jetflow
