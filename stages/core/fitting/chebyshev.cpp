#include "core/fitting/chebyshev.hpp"

#include <algorithm>

namespace jetflow {
namespace {

/// The derivatives of order k of T₀ … T_degree, from Tₙ₊₁⁽ᵏ⁾ = 2x Tₙ⁽ᵏ⁾ + 2k Tₙ⁽ᵏ⁻¹⁾ − Tₙ₋₁⁽ᵏ⁾.
Eigen::ArrayXXd chebyshev_table(const Eigen::ArrayXd& x, int degree, int order) {
  Eigen::ArrayXXd table(x.size(), degree + 1);
  Eigen::ArrayXXd below;
  for (int k = 0; k <= order; ++k) {
    if (k > 0) below = table;
    table.col(0).setConstant(k == 0 ? 1 : 0);
    for (int n = 0; n < degree; ++n) {
      table.col(n + 1) = x * table.col(n);
      if (k > 0) table.col(n + 1) += k * below.col(n);
      if (n > 0) table.col(n + 1) = 2 * table.col(n + 1) - table.col(n - 1);
    }
  }
  return table;
}

}  // namespace

ChebyshevBasis::ChebyshevBasis(int variables, int degree) {
  const std::vector<MultiIndex> terms = multi_indices(variables, 0, degree);
  exponents_.setZero(variables, std::ssize(terms));
  for (Index term = 0; term < size(); ++term) {
    for (const int variable : terms[term]) ++exponents_(variable, term);
  }
}

Index ChebyshevBasis::parent(Index term, int variable) const {
  Eigen::VectorXi wanted = exponents_.col(term);
  --wanted[variable];
  Index found = term - 1;
  while (found >= 0 && exponents_.col(found) != wanted) --found;
  return found;
}

ChebyshevBasis ChebyshevBasis::subset(const std::vector<Index>& terms) const {
  ChebyshevBasis part;
  part.exponents_ = exponents_(Eigen::all, terms);
  return part;
}

ChebyshevBasis ChebyshevBasis::first(Index count) const {
  ChebyshevBasis part;
  part.exponents_ = exponents_.leftCols(count);
  return part;
}

Matrix ChebyshevBasis::values(const Eigen::Ref<const Matrix>& sites, const MultiIndex& by) const {
  Matrix result(sites.rows(), size());
  for (int variable = 0; variable < variables(); ++variable) {
    const auto order = static_cast<int>(std::ranges::count(by, variable));
    const Eigen::ArrayXXd table = chebyshev_table(sites.col(variable), exponents_.row(variable).maxCoeff(), order);
    for (Index term = 0; term < size(); ++term) {
      const int n = exponent(term, variable);
      if (variable == 0) {
        result.col(term) = table.col(n);
      } else if (n > 0 || order > 0) {
        result.col(term).array() *= table.col(n);
      }
    }
  }
  return result;
}

}  // namespace jetflow
