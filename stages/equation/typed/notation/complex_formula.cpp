#include "equation/typed/notation/complex_formula.hpp"

#include <cmath>
#include <numbers>

#include "core/formulas/operations.hpp"

namespace jetflow::syntax {
namespace {

constexpr double highest_complex_power = 12;

Expression squared_size(const ComplexFormula& z) { return power(z.re, 2) + power(z.im, 2); }

ComplexFormula times(const ComplexFormula& a, const ComplexFormula& b) {
  return {a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re};
}

ComplexFormula over(const ComplexFormula& a, const ComplexFormula& b) {
  const ComplexFormula above = b.is_real() ? a : times(a, {b.re, -b.im});
  const Expression below = b.is_real() ? b.re : squared_size(b);
  return {above.re / below, above.is_real() ? 0 : above.im / below};
}

std::optional<ComplexFormula> raised(const ComplexFormula& base, const ComplexFormula& exponent) {
  if (base.re.constant() == std::numbers::e && base.is_real()) return function_value("exp", exponent);
  if (!exponent.is_real()) return std::nullopt;
  if (base.is_real()) {
    // |z|² is then free of roots.
    const bool is_root = base.re.operation() == Operation::power && base.re.operands()[1].constant() == 0.5;
    return ComplexFormula{is_root ? power(base.re.operands()[0], exponent.re / 2) : power(base.re, exponent.re)};
  }
  const double count = exponent.re.constant().value_or(0.5);
  if (count != std::round(count) || std::abs(count) > highest_complex_power) return std::nullopt;
  ComplexFormula result{1};
  for (int k = 0; k < std::abs(count); ++k) result = times(result, base);
  return count < 0 ? over({1}, result) : result;
}

}  // namespace

std::optional<ComplexFormula> combined(Operation operation, const ComplexFormula& a, const ComplexFormula& b) {
  if (operation == Operation::negate) return ComplexFormula{-a.re, -a.im};
  if (operation == Operation::subtract) return ComplexFormula{a.re - b.re, a.im - b.im};
  if (operation == Operation::multiply) return times(a, b);
  if (operation == Operation::divide) return over(a, b);
  if (operation == Operation::power) return raised(a, b);
  if (!a.is_real() || !b.is_real()) return std::nullopt;
  return ComplexFormula{Expression::binary(operation, a.re, b.re)};
}

std::optional<ComplexFormula> function_value(std::string_view name, const ComplexFormula& z) {
  if (name == "conj") return ComplexFormula{z.re, -z.im};
  if (name == "re" || name == "im") return ComplexFormula{name == "re" ? z.re : z.im};
  if (z.is_real()) return ComplexFormula{call(name, z.re)};
  if (name == "abs") return ComplexFormula{power(squared_size(z), 0.5)};
  const auto of_re = [&](std::string_view function) { return call(function, z.re); };
  const auto of_im = [&](std::string_view function) { return call(function, z.im); };
  if (name == "exp") return ComplexFormula{of_re("exp") * of_im("cos"), of_re("exp") * of_im("sin")};
  if (name == "sin") return ComplexFormula{of_re("sin") * of_im("cosh"), of_re("cos") * of_im("sinh")};
  if (name == "cos") return ComplexFormula{of_re("cos") * of_im("cosh"), -(of_re("sin") * of_im("sinh"))};
  return std::nullopt;
}

}  // namespace jetflow::syntax
