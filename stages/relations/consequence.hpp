#pragma once

#include <vector>

#include "relations/candidate.hpp"

namespace jetflow {

/// The left side of Δ = 0, in the user's units.
Expression relation_expression(const RelationJudge& judge, const Combination& law);

/// Tells the consequences of some relations, such as their multiples and derivatives, from new relations. A
/// consequence holds wherever they and their derivatives hold, and not only on the data.
class Consequences {
 public:
  Consequences(const RelationJudge& judge, const std::vector<Candidate>& premises);

  bool include(const Candidate& candidate) const;

 private:
  const RelationJudge& judge_;
  RowMatrix points_;  ///< Generic among those that obey the premises.
  double misfit_ = 0;
};

}  // namespace jetflow
