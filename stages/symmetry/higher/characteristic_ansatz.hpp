#pragma once

#include <optional>
#include <vector>

#include "core/formulas/expression.hpp"
#include "jetflow/jet_space.hpp"

namespace jetflow::exact {

/// What one unknown coefficient multiplies: a function for each dependent variable, most of them 0.
using Candidate = std::vector<Expression>;

/// Polynomials in some columns of a jet space and in further functions of x and u.
class CharacteristicAnsatz {
 public:
  /// `columns` are ascending. Monomials among the `functions` only serve point fields.
  CharacteristicAnsatz(JetSpace space, const std::vector<int>& columns, const std::vector<Expression>& functions);

  const std::vector<Expression>& factors() const { return factors_; }

  /// The monomials up to a degree for each dependent variable, by their order and then their degree. Empty when they
  /// are more than `limit`. The flows of a hierarchy have no more derivatives in a term than their order K, and contact
  /// symmetries one more, so terms with more than K + 1 come in only with the degree.
  std::optional<std::vector<Candidate>> candidates(int degree, std::size_t limit) const;

  /// The characteristics η − Σ ξ_i·u_i of that degree, and those with one of the given functions as ξ_i or η.
  std::vector<Candidate> point_candidates(int degree) const;

 private:
  /// Appends `start` and its multiples by later factors, and stops once `all` has more than `limit`.
  void add_monomials(const MultiIndex& start, int degree, int derivatives, std::size_t limit,
                     std::vector<MultiIndex>& all) const;
  std::vector<Expression> products(std::vector<MultiIndex> monomials) const;

  JetSpace space_;
  std::vector<Expression> functions_;
  std::vector<Expression> factors_;
  std::vector<int> orders_;  ///< Of each factor, ascending.
};

}  // namespace jetflow::exact
