#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "core/formulas/expression.hpp"

namespace jetflow {

enum class Notation : std::uint8_t {
  source,   ///< `t^2*x`
  display,  ///< `t²x`
  latex,
  sympy,  ///< Python, with SymPy imported as `sp`.
};

/// `names` are the variables, already written in that notation.
std::string typeset(const Expression& expression, const std::vector<std::string>& names, Notation notation);

/// coefficient · factor
struct Multiple {
  std::string coefficient;  ///< Such as `2`, `-1/3` or `1.5e-06`.
  std::string factor;       ///< Typeset already. Empty for 1.
};

/// The sum of `multiples`, such as `2t − 1/3 x`, or `0`.
std::string typeset_sum(const std::vector<Multiple>& multiples, Notation notation);

/// `expression` as a factor: empty for 1, and in brackets when it is a sum.
std::string typeset_factor(const Expression& expression, const std::vector<std::string>& names, Notation notation);

}  // namespace jetflow
