#pragma once

#include <vector>

#include "equation/fitted/candidate.hpp"

namespace jetflow {

/// The best sparse relations of each order among the terms with 1 in `allowed`, by ascending score.
std::vector<Candidate> search_relations(const RelationJudge& judge, const Vector& allowed);

/// The best relations that do without one or another of this relation's terms.
std::vector<Candidate> search_variants(const RelationJudge& judge, const Vector& allowed, const Candidate& relation);

}  // namespace jetflow
