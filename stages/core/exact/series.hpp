#pragma once

#include <span>
#include <vector>

#include "core/exact/budget.hpp"
#include "core/exact/residue.hpp"
#include "jetflow/jet_space.hpp"

namespace jetflow::exact {

/// The monomials up to a degree, numbered as by `multi_indices`. That is a monomial order: products keep it.
class Monomials {
 public:
  Monomials(int variables, int degree, Budget& budget);

  int variables() const { return variables_; }
  int degree() const { return static_cast<int>(ends_.size()) - 1; }
  int size() const { return ends_.back(); }

  /// How many have at most this degree.
  int up_to(int degree) const { return degree < 0 ? 0 : ends_[degree]; }

  const MultiIndex& factors(int monomial) const { return factors_[monomial]; }
  int degree_of(int monomial) const { return static_cast<int>(factors_[monomial].size()); }

  /// The product must not pass the highest degree.
  int times(int monomial, int variable) const { return times_[(monomial * variables_) + variable]; }
  int times(int monomial, const MultiIndex& factors) const;

  /// The product of the factorials of the exponents: what turns a Taylor coefficient into a derivative.
  Residue factorial(int monomial) const { return factorials_[monomial]; }
  Residue inverse_factorial(int monomial) const { return inverse_factorials_[monomial]; }

 private:
  int variables_;
  std::vector<MultiIndex> factors_;
  std::vector<int> ends_;
  std::vector<int> times_;
  std::vector<Residue> factorials_;
  std::vector<Residue> inverse_factorials_;
};

/// Power series in some variables, cut off after a degree.
class SeriesRing {
 public:
  SeriesRing(int variables, int degree, Budget& budget);

  const Monomials& monomials() const { return monomials_; }

 private:
  friend class Series;

  Monomials monomials_;
  std::vector<std::vector<int>> products_;  ///< For each monomial, its products with all that stay within the degree.
  Budget* budget_;
};

/// An element of a ring, which must outlive it. A constant needs no ring, and costs no more than a residue.
class Series {
 public:
  Series(Residue constant = {}) : constant_(constant) {}

  /// value + the ring's variable
  Series(const SeriesRing& ring, int variable, Residue value);

  Residue constant() const { return constant_; }
  Residue coefficient(int monomial) const;
  bool is_zero() const;

  /// The degree after which it is cut off. Zero for a constant.
  int precision() const { return ring_ ? ring_->monomials_.degree() : 0; }

  Series& operator+=(const Series& other) { return add(other, 1); }
  Series& operator-=(const Series& other) { return add(other, -1); }
  Series operator*(const Series& other) const;

  /// Adds factor · other.
  Series& add(const Series& other, Residue factor);

  /// f(this), given the Taylor coefficients of f at the constant term up to `precision`.
  Series composed(std::span<const Residue> taylor) const;

  /// this^exponent, given the value of that power at the constant term, which must not be zero.
  Series raised(Residue exponent, Residue value) const;
  Series inverse() const { return raised(-1, constant_.inverse()); }

 private:
  Residue constant_;
  const SeriesRing* ring_ = nullptr;
  std::vector<Residue> higher_;  ///< By monomial, with a zero for the constant term.
};

/// 1/k, for k from 1 to 64.
Residue reciprocal(int k);

}  // namespace jetflow::exact
