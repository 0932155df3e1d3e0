#pragma once

#include <vector>

#include "equation/fitted/candidate.hpp"

namespace jetflow {

/// The relations that are taken for the equation. In each, the term that it is solved for comes first.
struct Selection {
  std::vector<Candidate> laws;    ///< At most one for each dependent variable.
  std::vector<Candidate> rivals;  ///< As simple and as well obeyed, and yet no consequence of the laws.
};

/// Takes the best relation of at most `order`, removes what it determines from the dictionary, and repeats.
Selection select_laws(const RelationJudge& judge, int order);

}  // namespace jetflow
