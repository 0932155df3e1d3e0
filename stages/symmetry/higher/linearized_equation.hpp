#pragma once

#include <vector>

#include "core/exact/elimination.hpp"
#include "equation/typed/exact_sampler.hpp"
#include "symmetry/higher/characteristic_ansatz.hpp"

namespace jetflow::exact {

/// Q is a symmetry of Δ = 0 when Σ ∂Δ/∂u_J · D_J Q = 0 on the equation and its total derivatives. A point there gives
/// the Taylor series of a solution, and along that series the D_J Q are the derivatives of Q.
class LinearizedEquation {
 public:
  /// For characteristics up to `order`, which is at least 1. The system must include its integrability conditions.
  LinearizedEquation(const EquationSystem& system, int order, Budget& budget);

  const EquationSystem& system() const { return prolonged_; }
  const ExactSampler& sampler() const { return sampler_; }

  /// The columns up to `order` that are left when the equations remove as many derivatives by `time` as they can.
  std::vector<int> free_columns(int order, int time, const ExactPoint& point) const;

  /// Whether the equations make a formula a function of x, u and the first derivatives.
  bool is_of_first_order(const Expression& formula, const ExactPoint& point) const;

  /// A basis of the combinations that are symmetries, for the constants of `point`. Each has a last candidate of its
  /// own, with the coefficient 1, and they are ordered by it. Those that vanish on the equation are among them.
  std::vector<SparseRow> solutions(const std::vector<Candidate>& candidates, const ExactPoint& point,
                                   Random& random) const;

 private:
  ExactSampler sampler_with_slopes(const EquationSystem& system);

  /// The gradients of all equations, with column k in the place `places[k]`.
  Elimination gradients(const std::vector<int>& places, const ExactPoint& point) const;

  /// The point's coordinates as series in the independent variables.
  ExactPoint along_solution(ExactPoint point) const;

  Budget* budget_;
  EquationSystem prolonged_;
  std::vector<Derivative> derivatives_;
  SeriesRing ring_;
  std::vector<std::vector<int>> shifted_;  ///< For each derivative up to the order, its own by each monomial.
  std::vector<std::vector<int>> held_;     ///< The derivatives in each of the given equations.
  ExactProgram slopes_;                    ///< By those.
  std::vector<std::vector<int>> prolonged_held_;
  ExactProgram prolonged_slopes_;
  ExactSampler sampler_;
};

}  // namespace jetflow::exact
