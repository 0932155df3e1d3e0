#pragma once

#include <optional>
#include <string>
#include <vector>

#include "equation/typed/notation/cursor.hpp"

// The ways to say by what a derivative is taken.
namespace jetflow::syntax {

struct Differential {
  std::vector<std::string> by;    ///< As in Node.
  std::string name;               ///< The `u` of `du/dt`, when it shares a word with the `d`.
  std::optional<Cursor> operand;  ///< Otherwise, where it stands. With neither, it follows: `d/dx (…)`.
};

/// Reads `du/dt`, `d2u/dx2`, `∂²u/∂x∂t`, `d/dx`, the same in `\frac`, or `∂_x^2`, if one stands here.
std::optional<Differential> read_differential(Cursor& cursor, const std::vector<std::string>& declared);

/// Reads the variables of `Derivative`, `diff` or `D`, such as `x, 2, t`, `(x, 2)`, `x$2` or `{x, 2}`.
std::vector<std::string> read_variables(Cursor& cursor);

/// Reads the order of a derivative.
int read_order(Cursor& cursor);

}  // namespace jetflow::syntax
