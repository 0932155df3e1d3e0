#include "core/symbolic/terms.hpp"

#include <algorithm>
#include <cmath>

namespace jetflow::symbolic {
namespace {

/// The relative error that some thousand operations leave.
constexpr double round_off = 1e-12;

}  // namespace

double snapped(double value) {
  constexpr double common_denominator = 720'720;  // Of the numbers up to 16.
  const double fraction = std::round(value * common_denominator) / common_denominator;
  return std::abs(fraction - value) <= round_off * std::abs(value) ? fraction : value;
}

void add_to(Terms& total, const Terms& more, double factor) {
  for (const auto& [powers, coefficient] : more) {
    double& value = total[powers];
    value = snapped(value + factor * coefficient);
    if (std::abs(value) <= round_off * std::abs(factor * coefficient)) total.erase(powers);
  }
}

Powers times(Powers a, const Powers& b, double exponent) {
  for (const auto& [atom, own] : b) {
    double& total = a[atom];
    total = snapped(total + exponent * own);
    if (std::abs(total) <= round_off * std::abs(exponent * own)) a.erase(atom);
  }
  return a;
}

Powers common_powers(const Terms& terms) {
  Powers lowest;
  for (const auto& term : terms) lowest.insert(term.first.begin(), term.first.end());
  for (auto& [atom, exponent] : lowest) {
    for (const auto& term : terms) exponent = std::min(exponent, term.first.contains(atom) ? term.first.at(atom) : 0);
  }
  std::erase_if(lowest, [](const auto& entry) { return entry.second == 0; });
  return lowest;
}

std::optional<Terms> exact_quotient(Terms dividend, const Terms& divisor) {
  const auto& [leader, size] = *divisor.rbegin();
  Terms quotient;
  // Fractional exponents could let the division go on for ever.
  for (std::size_t steps = 8 * dividend.size(); !dividend.empty(); --steps) {
    const Powers factor = times(dividend.rbegin()->first, leader, -1);
    if (steps == 0 || std::ranges::any_of(factor, [](const auto& entry) { return entry.second < 0; }))
      return std::nullopt;
    const double coefficient = dividend.rbegin()->second / size;
    quotient[factor] += coefficient;
    for (const auto& [powers, own] : divisor) add_to(dividend, {{times(factor, powers), own}}, -coefficient);
  }
  return quotient;
}

}  // namespace jetflow::symbolic
