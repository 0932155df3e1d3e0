#pragma once

#include <cstdint>
#include <exception>
#include <optional>
#include <vector>

#include "core/exact/exact_program.hpp"
#include "equation/typed/equation_system.hpp"

namespace jetflow::exact {

/// No generic point was found on the equations: they are transcendental in every derivative, or contradict each other.
struct NoExactPoint : std::exception {};

/// Generic points on a system of equations, modulo the prime. The derivatives that the equations leave free are random,
/// and so are the values of arbitrary functions and of their derivatives.
class ExactSampler {
 public:
  /// Which derivatives an equation may be solved for.
  enum class Unknowns : std::uint8_t { any, of_its_order };

  /// The equations must include their total derivatives, and each must hold a derivative. Points lie in the
  /// domain of `defined` too.
  explicit ExactSampler(const EquationSystem& system, ExactProgram defined = {}, Unknowns unknowns = Unknowns::any);

  /// A point with random x and u. Its constants are those of `constants`, and random when that has no symbols.
  ExactPoint anywhere(const ExactPoint& constants, Random& random, Budget& budget) const;

  /// Another point with the same x, u and constants as one that `anywhere` gave.
  ExactPoint beside(ExactPoint point, Random& random, Budget& budget) const;

  /// Makes series of the derivatives that were solved for, once series have taken the place of x and u in `point`.
  void lift(ExactPoint& point, Budget& budget) const;

 private:
  /// Equations that are solved together, for coordinates that no earlier block holds. They are affine in those, unless
  /// there is one equation and one unknown.
  struct Block {
    std::vector<int> unknowns;
    ExactProgram linearization;  ///< For each equation its derivatives by the unknowns, and then its value.
    int degree = 1;
    ExactProgram numerator;  ///< With a degree above 1: a polynomial in the unknown that has the equation's roots.
  };

  bool plan_affine(const std::vector<Expression>& equations, const std::vector<int>& candidates);
  bool plan_single(const Expression& equation, const std::vector<int>& candidates, const JetSpace& space);
  void add_block(const std::vector<Expression>& equations, Block block);
  bool draw_derivatives(ExactPoint& point, Random& random, Budget& budget) const;

  ExactProgram defined_;
  std::vector<Block> blocks_;
  std::vector<bool> is_taken_;
  std::vector<bool> is_constant_;
  int variables_;
  bool is_solvable_ = true;
};

}  // namespace jetflow::exact
