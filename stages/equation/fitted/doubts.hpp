#pragma once

#include <optional>
#include <string>

#include "equation/fitted/candidate.hpp"

// What can be wrong with a law that has won the search. Each test gives its finding as the rest of a sentence that
// begins with the law.
namespace jetflow {

/// A first-order law that is linear in one variable says that a solution slides into itself, as a travelling wave
/// does. Very many equations have such solutions.
std::optional<std::string> describes_special_solution(const RelationJudge& judge, const Candidate& law);

/// The law is the start of a series for a function that the dictionary lacks, or what remains when that function is
/// differentiated away, or it leaves much of the data unexplained.
std::optional<std::string> lacks_a_term(const RelationJudge& judge, const Candidate& law);

}  // namespace jetflow
