#pragma once

#include "equation/fitted/candidate.hpp"
#include "jetflow/evidence.hpp"

namespace jetflow {

/// The number of samples of the coefficients' error.
inline constexpr int coefficient_samples = 8;

/// A law's coefficients in the user's units. The first is 1.
struct Coefficients {
  Vector values;
  Matrix deviations;  ///< One sample of their error a column.
};

/// Fits the law again with weights that resist outlying windows.
Coefficients fit_coefficients(const RelationJudge& judge, const Candidate& relation);

/// The law as a result. Its text gives each coefficient to the digits that are known.
Relation describe_relation(const Dictionary& dictionary, const Candidate& relation, const Coefficients& coefficients);

}  // namespace jetflow
