#pragma once

#include <vector>

#include "jetflow/whole_algebra.hpp"
#include "symmetry/whole/determining_equations.hpp"

namespace jetflow::exact {

/// The derivatives that symmetries can have at one generic point: the solutions of the determining equations and of
/// their derivatives there.
///
/// Each differentiation can bring new conditions of low order. Once one brings none up to an order k, the conditions of
/// that order are closed under differentiation. If they also fix all derivatives of order k (Frobenius), or if all
/// their cross-derivatives have at most that order (Buchberger), no further one will ever come, and the count is exact.
class TaylorSolutions {
 public:
  /// Differentiates up to `prolongations` times, and stops once the count is exact up to the order `wanted`.
  TaylorSolutions(const DeterminingEquations& equations, ExactPoint point, int prolongations, int wanted,
                  Random& random, Budget& budget);

  Dimension dimension() const;

  /// The order up to which these are exactly the derivatives of symmetries. −1 when that is unknown.
  int exact_order() const { return exact_order_; }

  /// How many derivatives up to this order are free.
  int count(int order) const;

  int unknown(int component, const MultiIndex& by) const { return (monomials_.times(0, by) * variables_) + component; }

  /// Whether this derivative of a component, of any order, is known to be zero everywhere.
  bool vanishes(int component, const MultiIndex& by) const;

  const Monomials& monomials() const { return monomials_; }
  const Elimination& elimination() const { return elimination_; }
  const ExactPoint& point() const { return point_; }
  int prolongations() const { return prolongations_; }

 private:
  void spread_zeros(int order);
  std::vector<DeterminingEquations::Equation> essential_equations(const DeterminingEquations& equations,
                                                                  const SeriesRing& ring, Random& random,
                                                                  Budget& budget);
  void add_derivatives(const DeterminingEquations::Equation& equation, const Monomials& terms,
                       const std::vector<int>& explicit_variables, int times, Budget& budget);
  void find_leaders(int order);
  bool is_groebner_basis(int component, int order, Budget& budget) const;

  int variables_;
  Monomials monomials_;
  Elimination elimination_;
  ExactPoint point_;
  std::vector<std::vector<MultiIndex>> leaders_;  ///< For each component, the lowest derivatives that are not free.
  int exact_order_ = -1;
  int prolongations_ = 0;
};

/// The solutions at a random point, with as many prolongations as it takes to settle them. Throws OverBudget if none
/// do.
TaylorSolutions settled_solutions(const DeterminingEquations& equations, Budget& budget);

}  // namespace jetflow::exact
