#pragma once

#include <optional>
#include <vector>

#include "core/formulas/derivative.hpp"
#include "core/symbolic/simplifier.hpp"
#include "equation/typed/equation_system.hpp"

namespace jetflow::reduction {

/// The chain rule from the derivatives of the old variables to those of the new. Both jet spaces are numbered together,
/// the new after the old.
class ChangeOfVariables {
 public:
  /// `formulas` give the new variables as in SimilarityVariables. Empty unless they fix the old first derivatives.
  static std::optional<ChangeOfVariables> make(const EquationSystem& system, const JetSpace& new_space,
                                               const std::vector<Expression>& formulas);

  const EquationSystem& system() const { return *system_; }
  int size() const { return offset_ + new_space_.dimension(); }
  int new_variable(int column) const { return offset_ + column; }
  const JetSpace& new_space() const { return new_space_; }

  /// The formulas that hold no derivative: one less than there are old variables.
  const std::vector<Expression>& invariants() const { return invariants_; }

  /// A part of the equations, with the new derivatives in the place of the old. The old x and u stay.
  Expression applied(const Expression& formula) const { return substitute(formula, values_); }

  /// A formula in the new variables alone, in the columns of the new space.
  Expression renumbered(const Expression& formula) const;

 private:
  ChangeOfVariables(const EquationSystem& system, JetSpace new_space, const std::vector<Expression>& formulas);

  bool find_first_derivatives(const std::vector<Expression>& formulas, symbolic::Simplifier& simplify);
  Derivation total_derivative(int independent) const;
  void find_higher_derivatives(symbolic::Simplifier& simplify);

  const EquationSystem* system_;
  JetSpace new_space_;
  int offset_;
  std::vector<Expression> invariants_;
  std::vector<Expression> values_;
};

}  // namespace jetflow::reduction
