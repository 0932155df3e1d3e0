#include "core/formulas/monomial.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "core/formulas/parse.hpp"
#include "core/numerics/limits.hpp"
#include "jetflow/error.hpp"

namespace jetflow {
namespace {

bool collect_factors(const Expression& expression, MultiIndex& factors) {
  const std::vector<Expression>& operands = expression.operands();
  switch (expression.operation()) {
    case Operation::variable:
      factors.push_back(expression.number());
      return factors.size() <= limits::ansatz_degree;
    case Operation::multiply:
      return collect_factors(operands[0], factors) && collect_factors(operands[1], factors);
    case Operation::power: {
      const double exponent = operands[1].constant().value_or(0);
      bool fits = exponent > 0 && exponent == std::round(exponent);
      for (int k = 0; fits && k < exponent; ++k) fits = collect_factors(operands[0], factors);
      return fits;
    }
    default:
      return false;
  }
}

std::string spelled_product(const MultiIndex& factors, const std::vector<std::string>& variables,
                            std::string_view quote) {
  std::string text;
  for (auto factor = factors.begin(); factor != factors.end();) {
    const auto exponent = std::ranges::count(factors, *factor);
    text += fmt::format("{0}{1}{2}{1}", text.empty() ? "" : "*", quote, variables[*factor]);
    if (exponent > 1) text += fmt::format("^{}", exponent);
    factor += exponent;
  }
  return text.empty() ? "1" : text;
}

bool reads_as(const std::string& text, const MultiIndex& factors, const std::vector<std::string>& variables) {
  try {
    return as_monomial(parse_expression(text, variables)) == factors;
  } catch (const UserError&) {
    return false;
  }
}

}  // namespace

std::optional<MultiIndex> as_monomial(const Expression& expression) {
  MultiIndex factors;
  if (expression.constant() != 1.0 && !collect_factors(expression, factors)) return std::nullopt;
  std::ranges::sort(factors);
  return factors;
}

std::string monomial_text(const MultiIndex& factors, const std::vector<std::string>& variables) {
  const std::string plain = spelled_product(factors, variables, "");
  return reads_as(plain, factors, variables) ? plain : spelled_product(factors, variables, "`");
}

}  // namespace jetflow
