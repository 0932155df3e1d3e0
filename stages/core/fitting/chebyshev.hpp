#pragma once

#include <vector>

#include "jetflow/jet_space.hpp"
#include "jetflow/matrix.hpp"

namespace jetflow {

/// Products of Chebyshev polynomials on [−1, 1]ᵈ, by ascending total degree. Unlike monomials they stay well
/// conditioned at high degree.
class ChebyshevBasis {
 public:
  ChebyshevBasis() = default;

  /// All terms up to the total `degree`.
  ChebyshevBasis(int variables, int degree);

  Index size() const { return exponents_.cols(); }
  int variables() const { return static_cast<int>(exponents_.rows()); }
  int exponent(Index term, int variable) const { return exponents_(variable, term); }
  int degree(Index term) const { return exponents_.col(term).sum(); }
  int degree() const { return degree(size() - 1); }

  /// The term whose exponent of `variable` is lower by one, or −1 when there is none.
  Index parent(Index term, int variable) const;

  ChebyshevBasis subset(const std::vector<Index>& terms) const;
  ChebyshevBasis first(Index count) const;

  /// The derivative `by` of each term (a column) at each site (a row).
  Matrix values(const Eigen::Ref<const Matrix>& sites, const MultiIndex& by = {}) const;

  /// `values`·`coefficients`, in one operation for each term and site.
  Matrix sum(const Matrix& sites, const Matrix& coefficients, const MultiIndex& by) const;

 private:
  Eigen::MatrixXi exponents_;  ///< One term a column.
};

}  // namespace jetflow
