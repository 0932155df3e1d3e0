#pragma once

#include <map>
#include <utility>
#include <vector>

#include "core/exact/elimination.hpp"
#include "equation/typed/exact_sampler.hpp"

namespace jetflow::exact {

/// The conditions pr X(Δ) = 0 on Δ = 0. At each point of the equation they are linear in the derivatives of the
/// components of X, which are functions of x and u. The derivative by monomial m of component c is the unknown
/// m·variables + c, with m numbered as in Monomials.
class DeterminingEquations {
 public:
  /// The coefficient of each unknown that occurs.
  using Equation = std::vector<std::pair<int, Series>>;

  /// One equation at one point.
  struct Sample {
    ExactPoint point;
    std::size_t equation = 0;
    SparseRow row;
  };

  /// Adds the system's integrability conditions. Each equation must hold a derivative.
  DeterminingEquations(EquationSystem system, Budget& budget);

  const EquationSystem& system() const { return system_; }
  const ExactSampler& sampler() const { return sampler_; }
  int variables() const { return variables_; }
  int order() const { return system_.space.order; }
  int unknowns() const { return variables_ * monomials_.size(); }

  /// Those of x and u on which the coefficients depend.
  const std::vector<int>& explicit_variables() const { return explicit_variables_; }

  std::vector<Equation> at(const ExactPoint& point, Budget& budget) const;

  /// Adds to `found` all the conditions at the x and u of `point`, by drawing derivatives until nothing is new. Returns
  /// the samples that were.
  std::vector<Sample> collect(const ExactPoint& point, Elimination& found, Random& random, Budget& budget) const;

 private:
  /// For each unknown and product of jet coordinates, its whole coefficient.
  using Prolongation = std::map<std::pair<int, MultiIndex>, std::int64_t>;

  ExactSampler sampler_with_gradient();
  const Prolongation& prolongation(int coordinate, Budget& budget);
  int raised(int coordinate, int independent) const;

  EquationSystem system_;
  int variables_;
  Monomials monomials_;
  std::vector<Derivative> derivatives_;
  std::vector<std::vector<int>> coordinates_;  ///< Those that each equation holds.
  ExactProgram gradient_;                      ///< By those.
  ExactSampler sampler_;
  std::vector<int> explicit_variables_;
  std::map<int, Prolongation> prolongations_;
};

}  // namespace jetflow::exact
