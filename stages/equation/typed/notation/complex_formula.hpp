#pragma once

#include <optional>
#include <string_view>

#include "core/formulas/expression.hpp"

namespace jetflow::syntax {

/// A formula as its real and imaginary parts.
struct ComplexFormula {
  Expression re;
  Expression im;

  bool is_real() const { return im.constant() == 0.0; }
};

/// Empty where the parts have no simple form, as for a fractional power of a complex base.
std::optional<ComplexFormula> combined(Operation operation, const ComplexFormula& a, const ComplexFormula& b);

/// An elementary function, or `conj`, `re` or `im`. Empty likewise.
std::optional<ComplexFormula> function_value(std::string_view name, const ComplexFormula& z);

}  // namespace jetflow::syntax
