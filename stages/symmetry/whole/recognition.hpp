#pragma once

#include <optional>
#include <vector>

#include "core/exact/exact_program.hpp"
#include "core/exact/univariate.hpp"
#include "equation/typed/equation_system.hpp"

namespace jetflow::exact {

/// The roots growth ± i·frequency of a real polynomial.
struct Rate {
  Expression growth;
  Expression frequency;  ///< Zero for a real root.
  int multiplicity = 1;
};

/// Finds the formula that a residue is the value of: a fraction, or a short sum of products of the equation's constants
/// and of its numbers that are no simple fractions. So few formulas are tried that a match is no accident.
class Recognizer {
 public:
  /// The constants have their values in `point`, and play no part when that has none.
  Recognizer(const EquationSystem& system, const ExactPoint& point, Budget& budget);

  std::optional<Expression> formula(Residue value) const;

  /// All the roots of a polynomial.
  std::optional<std::vector<Rate>> rates(const Univariate& polynomial) const;

 private:
  struct Product {
    Residue value;
    Expression formula;
    Expression root;  ///< Its square root.
    int degree = 0;
  };

  void add_factor(const Expression& factor, Residue value);
  std::optional<std::pair<Ratio, const Product*>> multiple(Residue value, double height, int degree) const;
  std::optional<Expression> binomial(Residue value) const;
  std::optional<std::vector<Rate>> quadratic_rates(const Univariate& quadratic) const;
  std::optional<std::vector<Rate>> numeric_rates(const Univariate& polynomial) const;

  const Symbols* symbols_;
  Budget* budget_;
  std::vector<Product> products_;  ///< By ascending degree.
};

/// Each part of the expressions once, innermost first.
std::vector<Expression> subexpressions(const std::vector<Expression>& expressions);

}  // namespace jetflow::exact
