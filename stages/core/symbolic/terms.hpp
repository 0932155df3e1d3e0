#pragma once

#include <functional>
#include <map>
#include <optional>

// Polynomials in numbered atoms, with any real exponents.
namespace jetflow::symbolic {

/// The exponent of each atom. Without negative exponents, `<` is the lexicographic order of monomials.
using Powers = std::map<int, double, std::greater<>>;

/// The coefficient of each product of powers. None is zero.
using Terms = std::map<Powers, double>;

/// The fraction with a small denominator that `value` is to within round-off, or else `value`.
double snapped(double value);

/// total += factor · more. What cancels to within round-off is gone.
void add_to(Terms& total, const Terms& more, double factor = 1);

/// a · b^exponent
Powers times(Powers a, const Powers& b, double exponent = 1);

/// The lowest exponent of each atom, where a term without it counts as 0.
Powers common_powers(const Terms& terms);

/// The quotient of two polynomials with no negative exponents, if it leaves no remainder.
std::optional<Terms> exact_quotient(Terms dividend, const Terms& divisor);

}  // namespace jetflow::symbolic
