#include "core/symbolic/whole_numbers.hpp"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <numeric>

#include "core/formulas/number_form.hpp"

namespace jetflow::symbolic {

std::optional<std::vector<double>> as_whole_numbers(std::vector<double> numbers, double largest) {
  double unit = 0;
  for (const double number : numbers) unit = std::max(unit, std::abs(number));
  if (unit == 0 || !std::isfinite(unit)) return std::nullopt;
  // With the greatest number as the unit, the least common denominator is what that number becomes.
  std::int64_t common = 1;
  for (const double number : numbers) {
    const auto form = number_form(number / unit);
    if (!form || form->radicand != 1 || form->pi_power != 0 || form->ten_power != 0) return std::nullopt;
    common = std::lcm(common, form->ratio.denominator);
    if (static_cast<double>(common) > largest) return std::nullopt;
  }
  for (double& number : numbers) number = std::round(number / unit * static_cast<double>(common));
  return numbers;
}

}  // namespace jetflow::symbolic
