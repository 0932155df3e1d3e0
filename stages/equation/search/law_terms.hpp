#pragma once

#include <span>
#include <vector>

#include "equation/residuals/weak_form.hpp"
#include "jetflow/dictionary.hpp"

namespace jetflow {

/// A term of the dictionary, read. Its own constants, such as an exponent, are the variables after the parameters.
struct LawTerm {
  Expression shape;
  MultiIndex by;
  double price = 0;
  Vector constants;

  WeakTerm weak;                    ///< With the constants in their places.
  std::vector<Derivative> highest;  ///< The derivatives that it holds when it is written out.
  bool is_explicit = false;         ///< It holds an independent variable.

  /// Copies are equal, and terms that were made apart are not.
  bool operator==(const LawTerm& other) const {
    return weak.function.identity() == other.weak.function.identity() && by == other.by;
  }
};

/// Makes terms in the columns and parameters of some solutions.
class TermMaker {
 public:
  explicit TermMaker(const SampledJets& solutions);

  /// Throws UserError for a function that cannot be read.
  LawTerm read(const Dictionary::Term& term, double constant = 0) const;

  LawTerm make(const Expression& shape, MultiIndex by, double price, Vector constants = {}) const;
  LawTerm make(const Derivative& derivative) const;

  /// The derivative of each term by each of its constants, times the term's coefficient if those are given.
  std::vector<WeakTerm> slopes(std::span<const LawTerm> terms, const Vector& coefficients = {}) const;

  /// The variable that stands for a term's constant.
  Expression constant(Index number) const { return Expression::variable(static_cast<int>(columns_ + number)); }

 private:
  Expression with_values(const Expression& shape, const Vector& constants) const;

  std::vector<std::string> names_;
  std::vector<Derivative> derivatives_;
  int axes_;
  int order_;
  Index columns_;
};

/// A dictionary, read.
struct TermStock {
  TermStock(const Dictionary& dictionary, const TermMaker& maker);

  std::vector<LawTerm> terms;                  ///< The cheapest first.
  std::vector<std::vector<LawTerm>> families;  ///< Each at its starting values.
  std::vector<LawTerm> carriers;
};

std::vector<WeakTerm> weak_terms(std::span<const LawTerm> terms);

/// Whether `derivative` is `origin` or a derivative of it.
bool descends_from(const Derivative& derivative, const Derivative& origin);

/// Whether a term holds the leading derivative, or a derivative of it.
bool outranks(const LawTerm& term, const LawTerm& lead);

}  // namespace jetflow
