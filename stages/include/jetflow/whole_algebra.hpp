#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "jetflow/symmetries.hpp"

namespace jetflow {

/// The dimension of a Lie algebra.
struct Dimension {
  enum class Kind : std::uint8_t { unknown, finite, infinite };

  Kind kind = Kind::unknown;
  int count = 0;  ///< When it is finite.

  bool operator==(const Dimension&) const = default;
};

/// Infinitely many generators, one for each choice of a function.
struct Family {
  std::string text;         ///< Such as `f(t) ∂x + f'(t) ∂u`.
  std::string condition;    ///< Such as `for any f` or `where f_t − f_xx = 0`.
  std::vector<Term> terms;  ///< Their functions are in SymPy's notation, as in `y*Derivative(f(t), t, 2)`.
};

/// A value of the equation's constant at which its algebra is larger than at the others.
struct SpecialCase {
  std::string constant;
  std::string value;  ///< Such as `-4/3`.
  Dimension dimension;
};

/// What is known of all the point symmetries of an equation, whatever the ansatz.
struct WholeAlgebra {
  static constexpr std::string_view payload_name = "WholeAlgebra";

  Dimension dimension;
  std::string caveat;  ///< Why the dimension is unknown, or where it holds.

  bool was_sought = false;  ///< Whether the generators were sought in closed form.
  /// Functions of which the generators outside the families are made.
  std::vector<std::string> functions;
  std::optional<int> generator_count;  ///< How many independent symmetries those functions make, if that is known.
  std::vector<Family> families;
  bool is_spanned = false;  ///< Whether those generators and the families are known to be all there is.

  std::vector<SpecialCase> special_cases;
};

}  // namespace jetflow
