#pragma once

#include <cstdint>
#include <exception>
#include <map>
#include <string>
#include <unordered_map>
#include <utility>
#include <vector>

#include "core/formulas/expression.hpp"
#include "core/symbolic/terms.hpp"

namespace jetflow::symbolic {

/// A formula is defined nowhere, as 1/0 is, or takes too much work to multiply out.
struct NoNormalForm : std::exception {};

/// What a normal form does not take apart.
struct Atom {
  enum class Kind : std::uint8_t {
    plain,        ///< A variable, or a function with no rules of its own.
    sum,          ///< `inside`, as a denominator or under a root.
    logarithm,    ///< log(inside)
    exponential,  ///< exp(inside), of one term with the coefficient 1.
  };

  Kind kind = Kind::plain;
  Terms inside;
  Expression formula;  ///< Of a plain atom.
  std::vector<int> variables;
  bool is_positive = false;
};

/// common · rest, where no atom divides `rest` or is a denominator in it.
struct Factored {
  Powers common;
  Terms rest;
};

/// Turns formulas into sums of products of powers of atoms. Powers, exponentials and logarithms are combined wherever
/// that holds on the whole of a formula's domain: a^m is exp(m·log a), and exp(a + 2b) is exp(a)·exp(b)².
class NormalForm {
 public:
  /// The variables in `positive` are known to be so, which lets √(r²) be r.
  explicit NormalForm(std::vector<int> positive = {}) : positive_(std::move(positive)) {}

  Terms terms(const Expression& expression);
  Terms product(const Terms& a, const Terms& b);

  /// Over a common denominator, of which those sums are cancelled that divide the rest.
  Factored factored(const Terms& sum);

  const std::vector<Atom>& atoms() const { return atoms_; }

 private:
  Terms by_rule(const Expression& expression);
  Terms of_call(const Expression& expression);
  Terms of_angle(const Expression& expression);
  Terms whole_power(const Expression& base, double exponent);
  Terms raised(const Terms& base, double exponent);
  Terms inverse(const Terms& sum);
  Terms logarithm(const Terms& argument);
  Terms exponential(const Terms& argument);

  /// With 1 − cos² for each sin² where that cancels a term.
  Terms without_unit_circles(Terms sum) const;

  /// One term, with the sums multiplied out that have come to a whole power.
  Terms settled(Powers powers, double coefficient);

  /// A number and powers of atoms whose product is `base`, and which are positive wherever that is.
  std::pair<double, Powers> positive_factors(const Terms& base);

  int atom_of(Atom::Kind kind, const Terms& inside);
  Terms plain(const Expression& formula, const std::string& key);

  std::vector<int> positive_;
  std::vector<Atom> atoms_;
  std::map<std::string, int> numbers_;
  std::unordered_map<const void*, std::pair<Expression, Terms>> known_;
  std::size_t products_ = 0;
};

}  // namespace jetflow::symbolic
