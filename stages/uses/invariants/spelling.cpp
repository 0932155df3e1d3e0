#include "uses/invariants/spelling.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "core/formulas/operations.hpp"
#include "support/text.hpp"

namespace jetflow::invariants {
namespace {

/// The fraction with a small denominator that the value is, to within round-off.
std::optional<std::pair<double, int>> as_fraction(double value) {
  for (int q = 1; q <= 24; ++q) {
    const double p = std::round(value * q);
    if (std::abs(p) < 1e6 && std::abs(value * q - p) <= 1e-9 * std::abs(p)) return std::pair{p, q};
  }
  return std::nullopt;
}

/// size · term, as `x/3` where the size is 1/3, and with a quotient's numerator taking the factor.
Expression scaled(double size, const Expression& term) {
  const auto fraction = as_fraction(size);
  const bool is_short = fraction && (fraction->second % 5 != 0 || fraction->second % 3 == 0) && !term.constant();
  const double above = is_short ? fraction->first : size;
  const double below = is_short ? fraction->second : 1;
  if (term.operation() != Operation::divide) return above * term / below;
  return above * term.operands()[0] / (below * term.operands()[1]);
}

}  // namespace

double Speller::rounded(double value) const {
  if (const auto fraction = as_fraction(value)) return fraction->first / fraction->second;
  return parse_number(fmt::format("{:.{}g}", value, digits_)).value_or(value);
}

Expression Speller::positive(const Expression& base) const {
  if (centre_.empty() || substitute(base, {centre_.begin(), centre_.end()}).constant().value_or(0) >= 0) return base;
  return base.operation() == Operation::subtract ? base.operands()[1] - base.operands()[0] : -base;
}

Expression Speller::sum(const std::vector<Part>& parts) const {
  Expression total;
  for (const auto& [coefficient, candidate] : parts) {
    const double size = rounded(std::abs(coefficient));
    const Expression function = candidate.is_logarithm ? call("log", positive(candidate.spelling)) : candidate.spelling;
    total = coefficient < 0 ? total - scaled(size, function) : total + scaled(size, function);
  }
  return total;
}

Expression Speller::product(const std::vector<Part>& parts) const {
  Expression above = 1;
  Expression below = 1;
  std::vector<Part> others;
  for (const Part& part : parts) {
    if (!part.candidate.is_logarithm) {
      others.push_back(part);
      continue;
    }
    const double exponent = rounded(std::abs(part.coefficient));
    const Expression base =
        exponent == std::round(exponent) ? part.candidate.spelling : positive(part.candidate.spelling);
    Expression& side = part.coefficient > 0 ? above : below;
    side = side * (exponent == 0.5 ? call("sqrt", base) : power(base, exponent));
  }
  return above * call("exp", sum(others)) / below;
}

Expression Speller::invariant(std::vector<Part> parts) const {
  const auto last_variable = [](const Part& part) { return variables_in(part.candidate.spelling).back(); };
  const auto lead = std::ranges::max_element(parts, {}, last_variable);
  const bool is_polynomial = std::ranges::all_of(parts, [](const Part& part) {
    return !part.candidate.is_logarithm && part.candidate.spelling.operation() == Operation::power;
  });
  // A sum of squares keeps the order of its variables.
  if (!is_polynomial) std::rotate(parts.begin(), lead, lead + 1);
  const double factor = parts.front().coefficient;
  for (Part& part : parts) part.coefficient /= factor;
  return parts.front().candidate.is_logarithm ? product(parts) : sum(parts);
}

}  // namespace jetflow::invariants
