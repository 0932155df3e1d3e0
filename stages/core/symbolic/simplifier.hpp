#pragma once

#include <utility>
#include <vector>

#include "core/symbolic/normal_form.hpp"

namespace jetflow::symbolic {

bool holds(const Expression& expression, int variable);

/// `expression` with `value` in the place of one variable.
Expression replaced(const Expression& expression, int variable, const Expression& value);

/// Rewrites formulas by way of their normal form. Of the identities between sines, it knows sin² + cos² = 1. Each
/// method throws NoNormalForm.
class Simplifier {
 public:
  /// coefficient · part
  struct Share {
    Expression part;
    Expression coefficient;
  };

  /// The variables in `positive` are known to be so.
  explicit Simplifier(std::vector<int> positive = {}) : form_(std::move(positive)) {}

  /// Multiplied out or over one denominator, whichever is shorter.
  Expression operator()(const Expression& expression);

  /// The terms by the product of their factors that hold the variable. That is 1 for those with none.
  std::vector<Share> collected(const Expression& expression, int variable);

  /// Formulas whose product is `expression`: the powers that all its terms share, and last the rest.
  std::vector<Expression> factors(const Expression& expression);

  /// The equation `expression` = 0 without denominators, exponentials that all terms share, or factors in the variables
  /// `free` alone. Its first term is positive, and its coefficients are small whole numbers if they can be.
  Expression left_side(const Expression& expression, const std::vector<int>& free);

 private:
  NormalForm form_;
};

}  // namespace jetflow::symbolic
