// Which columns of a regression are worth their price.
#pragma once

#include <map>
#include <vector>

#include "jetflow/matrix.hpp"

namespace jetflow {

/// Columns, ascending.
using Subset = std::vector<Index>;

/// Turns the sum of squares that a subset leaves, in the span of all columns, into −2·log likelihood.
///
/// As far as noise can explain that sum, it is χ². A little more is put down to correlated noise of unknown
/// variance. What is beyond is systematic, and counts as a few independent errors
/// of unknown size, however many the samples: a term must then remove most of it to be believed. The prior on that
/// size falls off beyond what solvers are known to leave.
struct Deviance {
  static constexpr double systematic_freedom = 16;

  double variance = 1;  ///< Of a residual.
  double usual = 0;     ///< The largest χ² that noise explains.
  double gross = 0;     ///< A systematic sum of squares beyond this is unlikely.

  double operator()(double squares) const;

  /// The variance by which standard errors are scaled.
  double dispersion(double squares) const;
};

/// Finds the subsets with the lowest score, which is their deviance plus their prices, by adding, dropping and
/// swapping.
class SubsetSearch {
 public:
  struct Scored {
    Subset subset;
    double score = 0;
  };

  SubsetSearch(Matrix columns, Vector target, Vector prices, Deviance deviance);

  /// The best subset that is reached from these starts and from a generous fit.
  Subset best(const std::vector<Subset>& starts);

  /// The best subset and those within `margin` of its score, ascending. None of them holds another that is better.
  std::vector<Scored> rivals(const Subset& best, double margin, Index most);

  double score(const Subset& subset) const;

  /// What each column would have to add to the target, beside `subset`, to pay its price.
  Vector detectable_sizes(const Subset& subset) const;

 private:
  /// The regression on a subset, and what it takes to predict that on each neighbour.
  struct Projection {
    double squares = 0;
    Vector lengths;       ///< The square of each column's part outside the subset's span.
    Vector products;      ///< Of that part with the residual.
    Matrix own_parts;     ///< Row j: the parts of the columns along the direction that only member j spans.
    Vector target_parts;  ///< The same of the target.
  };

  Projection project(const Subset& subset) const;
  Scored best_neighbor(const Subset& subset, const Projection& projection, const Deviance& deviance,
                       Index banned) const;
  Scored climb(Subset subset, const Deviance& deviance, Index banned = -1);
  std::vector<Scored> pruned(Subset subset) const;

  Matrix columns_;
  Vector target_;
  Vector prices_;
  Deviance deviance_;
};

}  // namespace jetflow
