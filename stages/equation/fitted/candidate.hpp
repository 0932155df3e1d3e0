#pragma once

#include <optional>
#include <vector>

#include "equation/fitted/subset_regression.hpp"
#include "equation/fitted/term_table.hpp"

namespace jetflow {

/// A relation that the data may obey, in the unit columns of a TermTable.
struct Candidate {
  Combination law;

  /// Small terms of the kind that a solver's truncation leaves in its output. They are fitted along, so that they
  /// bias nothing, but are no part of the law.
  std::vector<int> artefacts;

  int order = 0;
  double misfit = 0;        ///< The residual over the size of the terms, with the artefacts fitted.
  double law_misfit = 0;    ///< The same for the law alone.
  double error = 0;         ///< The misfit that the error of the jets would cause.
  double cancellation = 1;  ///< What the terms' sum is of their size at generic points. The three above are over it.
  double score = 0;         ///< Lower is better: the logarithm of the misfit, and a price for each term and order.

  Index size() const { return std::ssize(law.terms); }
};

/// Fits and scores relations on one set of jets.
class RelationJudge {
 public:
  RelationJudge(const SampledJets& jets, const Dictionary& dictionary);

  const SampledJets& jets() const { return jets_; }
  const Dictionary& dictionary() const { return dictionary_; }
  const GenericPoints& generic() const { return generic_; }
  const TermTable& table() const { return table_; }

  /// The share of a relation that a solver of second order on the data's grid could get wrong.
  double solver_level() const { return space_level_; }

  /// A score from inner products alone, for the search. It sees no misfit below 1e-6.
  double quick_score(const Combination& fit) const;

  /// The fit at full accuracy. Nothing if it is a multiple of a simpler relation.
  std::optional<Candidate> judge(const Combination& fit) const;

  /// The relations such as u_xx = 0, which have one term and so no size to be judged against.
  std::vector<Candidate> vanishing_derivatives() const;

 private:
  double cancellation(const Combination& fit) const;
  double price(const std::vector<int>& terms) const;
  bool is_artefact(const Combination& fit, Index position, double misfit, double shift) const;

  const SampledJets& jets_;
  const Dictionary& dictionary_;
  GenericPoints generic_;
  TermTable table_;
  double space_level_ = 0;
  double time_level_ = 0;
};

/// The least-squares relation among these columns in which the first has the coefficient −1.
Vector vanishing_combination(const Matrix& columns);

}  // namespace jetflow
