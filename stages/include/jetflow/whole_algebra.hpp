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

/// A symmetry in evolutionary form, Σ Q_a ∂u_a. The point field ξ ∂x + η ∂u has Q = η − ξ·u_x.
struct Characteristic {
  /// The first of these that it equals on the equation's solutions.
  enum class Kind : std::uint8_t { point, contact, lie_baecklund };

  Kind kind = Kind::point;
  int order = 0;                     ///< Of the highest derivative that it is written with.
  std::vector<Relation> components;  ///< Each Q_a, as the sum of the `terms`.
};

/// The symmetries whose characteristics are polynomials in jet coordinates. The factors of a term have together at most
/// as many derivatives as the greater of the degree and order + 1.
struct HigherSymmetries {
  int order = 0;
  int degree = 0;
  int autonomous_degree = 0;         ///< Of those that do not hold the independent variables. It is at least `degree`.
  std::vector<std::string> factors;  ///< What the polynomials are in.

  std::vector<Characteristic> characteristics;  ///< A basis, the point symmetries first.
  bool is_complete = false;                     ///< Whether those are known to be all that the polynomials hold.
  std::string caveat;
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

  std::optional<HigherSymmetries> higher;  ///< The symmetries beyond the point algebra, if they were sought.
};

}  // namespace jetflow
