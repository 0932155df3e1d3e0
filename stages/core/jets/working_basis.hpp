#pragma once

#include <vector>

#include "core/formulas/expression.hpp"
#include "jetflow/ansatz.hpp"
#include "jetflow/jet_space.hpp"
#include "jetflow/matrix.hpp"

namespace jetflow {

/// A well-conditioned basis for the fields of an ansatz: scale(i)·g_j·∂_i, numbered by direction i and then by j.
///
/// When the ansatz says where the data lie, a monomial whose divisors are all in the ansatz becomes a product of
/// Legendre polynomials in (variable − centre) / scale, and each other function is made orthonormal over that box to
/// those before it. Otherwise the g_j are the ansatz's own functions.
class WorkingBasis {
 public:
  /// Throws UserError for a function that cannot be read, or that is a combination of the others.
  explicit WorkingBasis(const Ansatz& ansatz);

  Index function_count() const { return std::ssize(functions_); }
  Index direction_count() const { return scale_.size(); }
  Index size() const { return function_count() * direction_count(); }

  /// The g_j, as expressions in the user's variables.
  const std::vector<Expression>& functions() const { return functions_; }

  /// The ansatz's functions f_j, simplest first: g_j = Σ_{i ≤ j} f_i·mixing(i, j).
  const std::vector<Expression>& sources() const { return sources_; }
  const Matrix& mixing() const { return mixing_; }

  /// Where f_j stands in the ansatz.
  Index position(Index j) const { return positions_[j]; }

  /// Ascends with j. Apart from f_j itself, g_j holds only functions of a lower level.
  int level(Index j) const { return levels_[j]; }

  double scale(Index direction) const { return scale_[direction]; }

  /// Between working coefficients and those of the ansatz's own terms, with one field a column.
  Matrix to_user(const Matrix& working) const;
  Matrix to_working(const Matrix& user) const;

  /// Fixed random points of the box at which every function is finite: up to `count`, one a row.
  RowMatrix box_points(Index count) const;

 private:
  std::vector<MultiIndex> sort_functions(const Ansatz& ansatz);
  void use_legendre_products(const std::vector<MultiIndex>& monomials);
  void orthonormalize_from(Index first, const Ansatz& ansatz);

  Vector centre_;
  Vector scale_;
  std::vector<Expression> sources_;
  std::vector<Expression> functions_;
  std::vector<Index> positions_;
  std::vector<int> levels_;
  Matrix mixing_;
};

}  // namespace jetflow
