#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "equation/typed/exact_sampler.hpp"

namespace jetflow::exact {

/// A root of the constants exists at half their values.
inline constexpr int most_constant_draws = 100;

/// One solution of a linear problem that depends on an equation's constants.
struct CoefficientProblem {
  const ExactSampler* sampler = nullptr;  ///< Draws the constants.
  std::vector<Expression> parameters;     ///< The constants, and any roots of them that the solution may hold.
  /// Its coefficients for the constants of a point, the last one 1. Empty where those are special.
  std::function<std::vector<Residue>(const ExactPoint&)> solve;
};

/// number · constants, a summand of the coefficient of one term.
struct CoefficientPart {
  std::size_t term = 0;
  double number = 0;
  Expression constants;  ///< A product of powers of the parameters.
};

/// A multiple of the solution whose coefficients are polynomials in the parameters, by rational interpolation. Empty
/// when they are too long to recognise. Parameters that are equal at `point` count as one.
std::optional<std::vector<CoefficientPart>> fit_coefficients(const EquationSystem& system, const ExactPoint& point,
                                                             const CoefficientProblem& problem, Budget& budget);

}  // namespace jetflow::exact
