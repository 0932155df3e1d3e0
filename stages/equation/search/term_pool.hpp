#pragma once

#include <vector>

#include "equation/search/regression.hpp"

namespace jetflow {

/// The terms that one search chooses among, with their columns.
struct TermPool {
  std::vector<LawTerm> terms;
  Matrix columns;

  /// Terms that are not here yet are added.
  Subset places_of(const TermSum& sum, const Regression& regression);

  TermSum sum_of(const Subset& subset) const;
};

}  // namespace jetflow
