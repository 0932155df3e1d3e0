#pragma once

#include <cstdint>
#include <vector>

#include "core/fitting/chebyshev.hpp"

namespace jetflow {

/// Values at sites in [−1, 1]ᵈ, one a row. Rows that follow one another are neighbours.
struct Observations {
  Matrix sites;
  Matrix values;
  Vector weights;  ///< Inverse to each row's error. Zero leaves it out.
};

struct DegreeRange {
  int lowest = 0;
  int highest = 0;
};

/// A least-squares fit in the polynomials that are orthonormal on its sites. Its coefficients, the `projections`, do
/// not depend on the degree and have independent errors, so they show which degree the data support.
struct Expansion {
  /// What keeps the fit from being better.
  enum class Limit : std::uint8_t { roundoff, noise, degree };

  ChebyshevBasis basis;
  Matrix triangle;     ///< R of the design matrix, with a zero row for each term that the sites cannot see.
  Matrix projections;  ///< One term a row, one value a column.
  Limit limit = Limit::degree;

  Vector scatter;     ///< For each value, the standard deviation of the residuals.
  Index freedom = 0;  ///< The degrees of freedom of `scatter`.
  Vector level;       ///< For each value, the error of one projection.

  int lowest_degree = 0;         ///< Terms up to this degree are always used.
  int needed_degree = 0;         ///< The highest total degree that stands out of the scatter,
  std::vector<int> needed_axes;  ///< and the same for the exponent of each variable.

  /// The terms that exceed the needed degrees by at most `margin`.
  std::vector<Index> needed_terms(int margin) const;

  /// For each value, the factor by which the last two degrees, beyond the linear one, lowered the scatter.
  Vector last_fall() const;
};

/// Degrees fitted beyond the needed ones, which make the bias small beside the noise that is accounted for.
inline constexpr int degree_margin = 2;

/// The rows that a fit of this many terms needs to be well conditioned. With over twice as many, `expand` averages
/// neighbours: that keeps what they know of a smooth function, and bounds the cost.
Index ample_rows(Index terms);

/// Raises the degree until the residuals are below `roundoff` or the range is used up.
Expansion expand(const Observations& data, DegreeRange degrees, const Vector& roundoff);

/// A fitted function and its error: the true coefficients of value a are those here plus
/// triangle⁻¹·diag(amplitudes.col(a))·g, with g standard normal.
struct FittedPolynomial {
  ChebyshevBasis basis;
  Matrix coefficients;
  Matrix triangle;
  Matrix amplitudes;
  bool blind = false;  ///< Whether some term vanishes on all the sites, as on a grid of few lines.

  Matrix values(const Matrix& sites, const MultiIndex& by = {}) const;

  /// The derivative `by` of each error mode (a column) at each site, for unit amplitude.
  Matrix modes(const Matrix& sites, const MultiIndex& by) const;

  /// The variances of `values`.
  Matrix variances(const Matrix& sites, const MultiIndex& by) const;
};

/// The fit with the needed terms and `margin` degrees more. Unless noise is its limit, with all terms.
FittedPolynomial polynomial_of(const Expansion& expansion, int margin = degree_margin);

}  // namespace jetflow
