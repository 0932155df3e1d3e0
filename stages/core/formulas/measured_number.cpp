#include "core/formulas/measured_number.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace jetflow {

std::string measured_number(double value, double error) {
  constexpr double ten_digits = 1e-10;
  if (!std::isfinite(value + error) || error <= ten_digits * std::abs(value)) return fmt::format("{:.10g}", value);
  // Errors from 1.95 to 19.5 units are written as 2 to 19.
  const auto last = static_cast<int>(std::floor(std::log10(error / 1.95)));
  const auto first = static_cast<int>(std::floor(std::log10(std::max(std::abs(value), error))));
  const int exponent = last > 0 || first < -4 ? first : 0;
  const std::string digits = fmt::format("{:.{}f}({:.0f})", value / std::pow(10.0, exponent),
                                         std::max(exponent - last, 0), error / std::pow(10.0, last));
  return exponent == 0 ? digits : fmt::format("{}e{}", digits, exponent);
}

std::string significant_number(double value, double error) {
  std::string text = measured_number(value, error);
  if (const std::size_t open = text.find('('); open != std::string::npos) text.erase(open, text.find(')') + 1 - open);
  return text;
}

}  // namespace jetflow
