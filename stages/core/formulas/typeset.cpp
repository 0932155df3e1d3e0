#include "core/formulas/typeset.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cctype>
#include <cmath>
#include <optional>
#include <stdexcept>

#include "core/formulas/number_form.hpp"
#include "core/formulas/operations.hpp"
#include "core/formulas/tokens.hpp"

namespace jetflow {
namespace {

enum class Binding : std::uint8_t { sum, product, power, atom };

/// Of a number that has no short decimal form, if it is a fraction or a fraction times a square root.
std::optional<NumberForm> closed_form(double value) {
  constexpr std::size_t longest_decimal = 12;
  constexpr std::int64_t denominator_limit = 1000;
  if (!std::isfinite(value) || fmt::format("{}", value).size() <= longest_decimal) return std::nullopt;
  const auto form = number_form(value);
  const bool is_simple =
      form && form->ten_power == 0 && form->pi_power == 0 && form->ratio.denominator < denominator_limit;
  return is_simple ? form : std::nullopt;
}

/// The opposite of a negation, of a negative number, or of a product that begins with one.
std::optional<Expression> without_minus(const Expression& expression) {
  const Operation operation = expression.operation();
  if (operation == Operation::negate || expression.constant().value_or(0) < 0) return -expression;
  if (operation != Operation::multiply && operation != Operation::divide) return std::nullopt;
  const auto first = without_minus(expression.operands()[0]);
  return first ? std::optional(Expression::binary(operation, *first, expression.operands()[1])) : std::nullopt;
}

Binding binding_of(const Expression& expression) {
  if (without_minus(expression)) return Binding::sum;
  switch (expression.operation()) {
    case Operation::constant: {
      const double value = expression.constant().value_or(0);
      if (closed_form(value)) return Binding::product;
      return fmt::format("{}", value).find('e') == std::string::npos ? Binding::atom : Binding::product;
    }
    case Operation::negate:
    case Operation::add:
    case Operation::subtract:
      return Binding::sum;
    case Operation::multiply:
    case Operation::divide:
      return Binding::product;
    case Operation::power:
      return Binding::power;
    default:
      return Binding::atom;
  }
}

std::string_view minus_sign(Notation notation) { return notation == Notation::display ? "−" : "-"; }

/// A number without a sign.
std::string typeset_number(std::string_view text, Notation notation) {
  const std::size_t mark = text.find_first_of("/e");
  if (mark == std::string_view::npos) return std::string(text);
  const std::string_view head = text.substr(0, mark);
  const int tail = std::stoi(std::string(text.substr(mark + 1)));
  if (notation == Notation::sympy && text[mark] == '/') return fmt::format("sp.Rational({}, {})", head, tail);
  if (notation != Notation::latex) return fmt::format("{}{}{}", head, text[mark], tail);
  if (text[mark] == '/') return fmt::format(R"(\tfrac{{{}}}{{{}}})", head, tail);
  return fmt::format(R"({} \cdot 10^{{{}}})", head, tail);
}

/// What stands between a coefficient and its factor. Only `2t` does without a space.
std::string_view coefficient_joint(std::string_view number, std::string_view factor, Notation notation) {
  if (notation == Notation::latex) return R"(\,)";
  if (notation != Notation::display) return "*";
  const std::string_view word = factor.substr(0, factor.find(' '));
  const auto is_plain = [](unsigned char c) { return c >= 0x80 || std::islower(c) != 0; };
  const bool is_short = std::ranges::count_if(word, [](unsigned char c) { return c < 0x80; }) <= 2;
  const bool is_whole = number.find_first_of("./e") == std::string_view::npos;
  return is_whole && is_short && !word.starts_with("∂") && std::ranges::all_of(word, is_plain) ? "" : " ";
}

struct Typesetter {
  const std::vector<std::string>* names;
  Notation notation;

  std::string at_least(Binding binding, const Expression& expression) const {
    if (binding_of(expression) >= binding) return text(expression);
    return bracketed(text(expression));
  }

  std::string bracketed(const std::string& inner) const {
    return notation == Notation::latex ? R"(\left()" + inner + R"(\right))" : "(" + inner + ")";
  }

  std::string text(const Expression& expression) const {
    const std::vector<Expression>& operands = expression.operands();
    if (without_minus(expression)) return sum_text(expression);
    switch (expression.operation()) {
      case Operation::constant:
        return number_text(expression.constant().value_or(0));
      case Operation::variable:
        return names->at(expression.number());
      case Operation::negate:
      case Operation::add:
      case Operation::subtract:
        return sum_text(expression);
      case Operation::multiply:
        return product_text(operands[0], operands[1]);
      case Operation::divide:
        if (notation == Notation::latex) return R"(\frac{)" + text(operands[0]) + "}{" + text(operands[1]) + "}";
        return at_least(Binding::product, operands[0]) + "/" + at_least(Binding::power, operands[1]);
      case Operation::power:
        return at_least(Binding::atom, operands[0]) + exponent_text(operands[1]);
      case Operation::call:
        return call_text(elementary_functions()[expression.number()].name, text(operands[0]));
      case Operation::atan2:
        return call_text("atan2", text(operands[0]) + ", " + text(operands[1]));
      default:
        throw std::logic_error("a condition cannot be typeset");
    }
  }

  std::string number_text(double size) const {
    const auto form = closed_form(size);
    if (!form) return typeset_number(fmt::format("{}", size + 0.0), notation);
    const auto [above, below] = form->ratio;
    const std::string over = below == 1 ? "" : fmt::format("/{}", below);
    if (form->radicand == 1) return typeset_number(std::to_string(above) + over, notation);
    return typeset_sum({{std::to_string(above), call_text("sqrt", std::to_string(form->radicand))}}, notation) + over;
  }

  std::string sum_text(const Expression& expression) const {
    std::vector<Multiple> multiples;
    for (Expression term : summands(expression)) {
      bool is_negative = false;
      while (const auto opposite = without_minus(term)) {
        term = *opposite;
        is_negative = !is_negative;
      }
      multiples.push_back({is_negative ? "-1" : "1", at_least(Binding::product, term)});
    }
    return typeset_sum(multiples, notation);
  }

  std::string product_text(const Expression& a, const Expression& b) const {
    const std::string left = at_least(Binding::product, a);
    const std::string right = at_least(Binding::product, b);
    if (notation == Notation::source || notation == Notation::sympy) return left + "*" + right;
    const bool starts_with_digit = std::isdigit(static_cast<unsigned char>(right[0])) != 0;
    if (notation == Notation::latex) return left + (starts_with_digit ? R"( \cdot )" : R"(\,)") + right;
    const bool runs_together =
        ((a.constant() && !closed_form(a.constant().value_or(0))) || is_letters(a)) && is_letters(b);
    return left + (runs_together ? "" : "·") + right;
  }

  /// Whether it is a product of powers of variables, when all of them have names of one letter.
  bool is_letters(const Expression& expression) const {
    const std::vector<Expression>& operands = expression.operands();
    if (expression.operation() == Operation::multiply) return is_letters(operands[0]) && is_letters(operands[1]);
    if (expression.operation() == Operation::power) return is_letters(operands[0]) && is_counting(operands[1]);
    return expression.operation() == Operation::variable &&
           std::ranges::all_of(*names, [](const std::string& name) { return character_length(name) == name.size(); });
  }

  static bool is_counting(const Expression& exponent) {
    const double value = exponent.constant().value_or(0);
    return value > 0 && value < 100 && value == std::round(value);
  }

  std::string exponent_text(const Expression& exponent) const {
    if (notation == Notation::latex) return "^{" + text(exponent) + "}";
    if (notation == Notation::display && is_counting(exponent)) {
      return superscript(static_cast<int>(exponent.constant().value_or(0)));
    }
    return (notation == Notation::sympy ? "**" : "^") + at_least(Binding::atom, exponent);
  }

  std::string call_text(std::string_view name, const std::string& arguments) const {
    if (notation == Notation::sympy) return fmt::format("sp.{}({})", name == "abs" ? "Abs" : name, arguments);
    if (notation != Notation::latex) return fmt::format("{}({})", name, arguments);
    if (name == "sqrt") return R"(\sqrt{)" + arguments + "}";
    return fmt::format(R"(\operatorname{{{}}}{})", name, bracketed(arguments));
  }
};

}  // namespace

std::string typeset(const Expression& expression, const std::vector<std::string>& names, Notation notation) {
  return Typesetter{&names, notation}.text(expression);
}

std::string typeset_factor(const Expression& expression, const std::vector<std::string>& names, Notation notation) {
  return expression.constant() == 1.0 ? "" : Typesetter{&names, notation}.at_least(Binding::product, expression);
}

std::string typeset_sum(const std::vector<Multiple>& multiples, Notation notation) {
  std::string text;
  for (const auto& [coefficient, factor] : multiples) {
    const bool is_negative = coefficient.starts_with('-');
    if (!text.empty()) {
      text += fmt::format(" {} ", is_negative ? minus_sign(notation) : "+");
    } else if (is_negative) {
      text += minus_sign(notation);
    }
    const std::string number = typeset_number(std::string_view(coefficient).substr(is_negative ? 1 : 0), notation);
    if (factor.empty() || number != "1") text += number;
    if (!factor.empty() && number != "1") text += coefficient_joint(number, factor, notation);
    text += factor;
  }
  return text.empty() ? "0" : text;
}

}  // namespace jetflow
