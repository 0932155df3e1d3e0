#pragma once

#include <vector>

#include "equation/fitted/candidate.hpp"

namespace jetflow {

/// Tells the consequences of some relations, such as their multiples and derivatives, from new relations. A
/// consequence holds wherever they and their derivatives hold, and not only on the data.
class Consequences {
 public:
  Consequences(const RelationJudge& judge, const std::vector<Candidate>& premises);

  bool include(const Candidate& candidate) const;

 private:
  const RelationJudge& judge_;
  RowMatrix points_;  ///< Generic among those that obey the premises. NaN where none was found.
  double misfit_ = 0;
};

}  // namespace jetflow
