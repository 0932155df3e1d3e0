#pragma once

#include <cmath>
#include <span>
#include <string_view>

#include "core/formulas/expression.hpp"

// What each operation means.
namespace jetflow {

struct ElementaryFunction {
  std::string_view name;
  double (*value)(double);
  Expression (*slope)(const Expression& argument);
};

std::span<const ElementaryFunction> elementary_functions();

/// The elementary function `name`, which must exist, of `argument`.
Expression call(std::string_view name, const Expression& argument);

/// Hands `use` the arithmetic of a binary operation as a function object, so that a loop around it is compiled once
/// for each operation.
template <class Use>
auto with_arithmetic(Operation operation, const Use& use) {
  switch (operation) {
    case Operation::add:
      return use([](double a, double b) { return a + b; });
    case Operation::subtract:
      return use([](double a, double b) { return a - b; });
    case Operation::multiply:
      return use([](double a, double b) { return a * b; });
    case Operation::divide:
      return use([](double a, double b) { return a / b; });
    case Operation::power:
      return use([](double a, double b) { return std::pow(a, b); });
    case Operation::atan2:
      return use([](double a, double b) { return std::atan2(a, b); });
    case Operation::less:
      return use([](double a, double b) { return static_cast<double>(a < b); });
    case Operation::at_most:
      return use([](double a, double b) { return static_cast<double>(a <= b); });
    case Operation::equal:
      return use([](double a, double b) { return static_cast<double>(a == b); });
    case Operation::unequal:
      return use([](double a, double b) { return static_cast<double>(a != b); });
    case Operation::both:
      return use([](double a, double b) { return static_cast<double>(a != 0 && b != 0); });
    default:
      return use([](double a, double b) { return static_cast<double>(a != 0 || b != 0); });
  }
}

/// Whether the operation gives a truth value.
constexpr bool is_logical(Operation operation) { return operation >= Operation::less; }

}  // namespace jetflow
