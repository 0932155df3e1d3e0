#pragma once

#include <optional>
#include <utility>
#include <vector>

#include "core/exact/residue.hpp"

namespace jetflow::exact {

/// A polynomial in one variable: its coefficients from the constant up, the last of which is not zero.
using Univariate = std::vector<Residue>;

Univariate product(const Univariate& a, const Univariate& b);

/// The quotient and the remainder.
std::pair<Univariate, Univariate> divided(Univariate a, const Univariate& b);

/// The monic polynomial that has each root of `f` once.
Univariate squarefree_part(const Univariate& f);

/// The distinct roots, ascending.
std::vector<Residue> roots(Univariate f);

/// The distinct monic irreducible factors of degree 2.
std::vector<Univariate> quadratic_factors(const Univariate& f);

/// The numerator and denominator of a rational function with these values, if there are points to spare to confirm it.
std::optional<std::pair<Univariate, Univariate>> rational_interpolant(const std::vector<Residue>& points,
                                                                      const std::vector<Residue>& values);

}  // namespace jetflow::exact
