#pragma once

#include <vector>

#include "uses/collapse/fit.hpp"

namespace jetflow::scaling {

/// The deviance plus a price for each unknown: log N for a spline's coefficient, as in Schwarz's criterion, and for a
/// parameter of the group the χ² that makes it significant. Lower is better.
class Score {
 public:
  Score(Index rows, double significance);

  double operator()(const Fit& fit) const;

  /// A fit whose score is higher by this much than that of `best` is rejected.
  double margin(const Fit& best) const;

  /// How many standard errors make a parameter significant.
  double quantile() const { return std::sqrt(price_); }

 private:
  /// Hurvich and Tsai's correction for a noise level that is estimated from few rows.
  double inflation(const Fit& fit) const;

  double rows_;
  double price_;
};

/// Fits every form from its starts, and returns the best fits of different kinds, by ascending score.
std::vector<Fit> search(const Table& table, double significance);

/// Refits each to the table, with the best size of spline and without needless parameters, and sorts them by score.
std::vector<Fit> compete(const Table& table, std::vector<Fit> fits, double significance);

/// The fit with the size of spline that scores best.
Fit with_best_size(const Table& table, Fit fit, const Score& score);

/// The next larger size of spline, if the table has rows to spare for it.
Index larger_size(const Table& table, const Fit& fit);

}  // namespace jetflow::scaling
