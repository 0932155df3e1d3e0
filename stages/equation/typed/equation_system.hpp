#pragma once

#include <utility>
#include <vector>

#include "equation/typed/symbols.hpp"
#include "jetflow/evidence.hpp"

namespace jetflow {

struct EquationSystem {
  JetSpace space;  ///< Of the highest order that occurs, or higher.
  std::vector<Expression> equations;
  Symbols symbols;

  /// D_i, the total derivative by an independent variable.
  Expression total_derivative(const Expression& expression, int independent);

  /// Gives the space the highest order that occurs.
  void lower_order();

  /// Whether an equation holds no derivative, and so ties the variables themselves together.
  bool has_constraint() const;

  /// The system in the jet space of this order, with all the total derivatives that it has room for.
  EquationSystem prolonged(int order) const;

  /// The system with a number in the place of a constant.
  EquationSystem with_value(int constant, double value) const;

  /// The equations with numbers that are in no way special in the place of the constants, and likewise functions.
  std::vector<Expression> generic_instance() const;

  /// One of the equations as a part of the result.
  Relation relation(const Expression& equation) const;
};

/// The relations that were used. A fitted coefficient takes the simplest value within its error, or a simple multiple
/// of an earlier one. Throws UserError when a term cannot be read.
EquationSystem system_of(const Evidence& evidence);

/// coefficient · function, with every constant factor in the first.
std::pair<double, Expression> split_coefficient(const Expression& term);

/// `expression` with the values that `generic_instance` gives to the constants.
Expression with_generic_symbols(const Expression& expression, const Symbols& symbols);

}  // namespace jetflow
