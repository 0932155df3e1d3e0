// The least-squares problem of one leading term, with the weights held fixed.
#pragma once

#include <limits>
#include <vector>

#include "core/numerics/band_matrix.hpp"
#include "equation/residuals/block_sums.hpp"
#include "equation/search/law_terms.hpp"
#include "equation/search/subset_search.hpp"

namespace jetflow {

/// The right side of a law.
struct TermSum {
  std::vector<LawTerm> terms;
  Vector coefficients;

  /// A square root of the covariance of the coefficients, and after them of the terms' own constants.
  Matrix deviations;

  double price() const;
};

/// The x that minimises ‖columns·x − target‖, whatever the lengths of the columns. There may be none.
Vector fit_columns(const Matrix& columns, const Vector& target);

class Regression {
 public:
  /// `factor` is the Cholesky factor of the residuals' covariance, or empty for equal weights.
  /// A target that is smaller than `natural_size` is measured against that.
  Regression(const WeakForm& form, const TermMaker& maker, const SmoothJets& jets, const BlockSums& blocks,
             const BandMatrix& factor, const Vector& lead_averages, double natural_size);

  const WeakForm& form() const { return *form_; }
  const TermMaker& maker() const { return *maker_; }
  const BlockSums& blocks() const { return *blocks_; }
  bool is_weighted() const { return factor_->size() > 0; }
  const Vector& lead_averages() const { return lead_averages_; }
  const Vector& target() const { return target_; }

  /// The length of the target, or its natural one.
  double size() const { return size_; }

  Matrix averages(std::span<const WeakTerm> terms) const { return form_->averages(*jets_, terms); }

  /// Averages as columns of the problem, whose errors are independent and of one size.
  Matrix whitened(const Matrix& averages) const;
  Matrix columns(std::span<const LawTerm> terms) const { return whitened(averages(weak_terms(terms))); }

  /// Sets up the search among these columns, and measures the variance on what none of them explains.
  /// `tolerance` is the share of the target that the solver or the model may be off by.
  SubsetSearch search(const Matrix& columns, const Vector& prices, double tolerance, double significance);

  /// −2·log likelihood of a fit that leaves this sum of squares, on the scale of the last search. A term
  /// that was not searched can make it negative.
  double deviance(double squares) const { return deviance_(squares - outside_); }
  double dispersion(double squares) const { return deviance_.dispersion(std::max(0.0, squares - outside_)); }

  /// Fits the coefficients, and the terms' own constants by Gauss–Newton steps. `known` are the terms' columns, and
  /// follow their constants. Returns the sum of squares. Gives up when the deviance will not come below `ceiling`.
  double fit(TermSum& sum, Matrix& known, double ceiling = std::numeric_limits<double>::infinity()) const;

  /// Fills in the deviations of a fitted sum.
  void add_deviations(TermSum& sum, const Matrix& known) const;

 private:
  Matrix with_slopes(const TermSum& sum, const Matrix& known) const;
  double solve(TermSum& sum, const Matrix& known) const;

  const WeakForm* form_;
  const TermMaker* maker_;
  const SmoothJets* jets_;
  const BlockSums* blocks_;
  const BandMatrix* factor_;
  Vector lead_averages_;
  Vector target_;
  double size_;
  Deviance deviance_;
  double outside_ = 0;  ///< The sum of squares outside the span of the last search.
};

}  // namespace jetflow
