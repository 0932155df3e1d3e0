#pragma once

#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "equation/typed/notation/tree.hpp"
#include "jetflow/jet_space.hpp"

namespace jetflow::syntax {

/// What the names of an equation stand for.
struct Roles {
  std::vector<std::string> independent;
  std::vector<std::string> dependent;
  std::vector<std::string> constants;  ///< Each may also be called as a function, of anything but a sum.
  std::vector<std::string> functions;  ///< Arbitrary ones.
  std::map<std::string, double> numbers;
  std::string imaginary_unit;
  bool is_complex = false;

  std::vector<std::string> declared() const;

  /// The independent variables that a subscript such as `txx` lists. Longer names are tried first.
  std::optional<MultiIndex> subscript(std::string_view letters) const;

  /// What `u` or `u_tx` names.
  std::optional<Derivative> derivative(std::string_view word) const;
};

/// Completes the roles that the user has `given`, where the equations allow one reading. A name that may be a slip gets
/// none. Adds a warning for each guess that the printed equation would not reveal.
Roles infer_roles(std::string_view text, Equations& equations, Roles given);

/// Whether a call is like `k(1 - u)`, which is seldom meant as one.
bool looks_like_product(const Node& call);

/// Says that a word has no role, how the rest was read, and what may have been meant.
std::string unknown_name_message(const Node& node, const Roles& roles);

}  // namespace jetflow::syntax
