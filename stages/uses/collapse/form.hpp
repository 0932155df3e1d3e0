#pragma once

#include <cstdint>
#include <vector>

#include "jetflow/collapse.hpp"
#include "uses/collapse/table.hpp"

namespace jetflow::scaling {

/// What a flow does to a variable.
enum class Action : std::uint8_t { none, shift, scaling };

/// How y changes with the times s that the flows take from the cross-section to a row.
enum class Response : std::uint8_t {
  logarithm,   ///< log |y| = a·s + F(z)
  multiplied,  ///< y = offset + exp(a·s) F(z)
  added,       ///< y = a·s + F(z)
};

/// Of a scatter that is not stated.
inline Scatter other_kind(Scatter scatter) {
  return scatter == Scatter::absolute ? Scatter::relative : Scatter::absolute;
}

/// A commuting group of scalings and shifts, with its parameters.
///
/// Each independent variable but the `argument` is a *pivot*, and has a flow of its own, whose time is s = x or
/// s = log |x − origin|, counted from the cross-section. The flows carry the argument to z = x + b·s, z = log |x| + b·s
/// or, if it is `stretched`, z = origin + (x − origin) exp(b·s). The a are the *gains*, and the b the *rates*.
/// A *law* has no argument, and its F is a constant.
struct Form {
  std::vector<Action> actions;  ///< For each independent variable.
  Index argument = -1;
  bool stretched = false;
  Response response = Response::added;
  Scatter scatter = Scatter::absolute;
  Vector section;           ///< Where the cross-section lies, in each variable.
  Vector values;            ///< Of all parameters, in the order below.
  std::vector<Index> free;  ///< The others are zero.

  Index variables() const { return std::ssize(actions); }
  static Index gain(Index variable) { return variable; }
  Index rate(Index variable) const { return variables() + variable; }
  Index origin(Index variable) const { return 2 * variables() + variable; }
  Index offset() const { return 3 * variables(); }

  bool is_law() const { return argument < 0; }
  bool is_free(Index parameter) const;
  bool is_linear(Index parameter) const;
  std::vector<Index> pivots() const;

  /// Whether it has an offset, or a pivot with an origin.
  bool is_extended() const;

  /// Whether the flows can carry the row to the cross-section.
  bool reaches(const Table& table, Index row) const;

  /// What the group does to each independent variable, then to y. A variable on which nothing depends gets `none`.
  std::vector<Action> signature() const;
};

/// The rows, carried to the cross-section.
struct Carried {
  Matrix times;  ///< s, with zeros for the argument.
  Vector z;
  Vector pace;       ///< ∂z/∂(b·s)
  Vector stretch;    ///< exp(b·s) for a stretched argument, and otherwise 1.
  Vector amplitude;  ///< exp(a·s) for a multiplied response, and otherwise 1.
};

Carried carry(const Table& table, const Form& form);

/// The number of curves: of different values that the pivots take together.
Index curve_count(const Table& table, const Form& form);

/// Whether the curves interleave on the cross-section, at least once for each coefficient of a spline of this `size`.
/// Side by side, they would lie on one curve whatever the form.
bool curves_overlap(const Table& table, const Form& form, Index size);

/// The generators, a column for each pivot. Rows 2v and 2v + 1 hold the coefficients of ∂v and v ∂v, with y last.
Matrix fields_of(const Form& form);

}  // namespace jetflow::scaling
