#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

#include "core/formulas/expression.hpp"

namespace jetflow::syntax {

/// A formula as it was written, before its names have a meaning.
struct Node {
  enum class Kind : std::uint8_t {
    number,
    name,
    call,        ///< Of any other name than a known function's: `y(x)`, `K(u)`, and with `by`, `y'(x)`.
    function,    ///< Elementary, or `conj`, `re` or `im`.
    derivative,  ///< Of the operand.
    sum,
    operation,  ///< A negation, or one of two operands.
  };

  Kind kind = Kind::number;
  std::size_t position = 0;
  std::string name;
  std::vector<Node> operands;
  /// What it is differentiated by: variables, `'` for a prime, `.` for a dot, or `_` and the letters of a subscript.
  std::vector<std::string> by;
  double value = 0;
  Operation operation = Operation::constant;
  int depth = 0;
};

struct Equations {
  std::vector<Node> sides;            ///< Each equals zero.
  std::vector<std::string> warnings;  ///< Of what could have been meant otherwise.
};

}  // namespace jetflow::syntax
