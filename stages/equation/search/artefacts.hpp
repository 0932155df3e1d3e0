#pragma once

#include "equation/search/term_pool.hpp"

namespace jetflow {

/// Takes out of a fitted partial differential equation what a solver's differences may have added, and returns the size
/// of that relative to the leading term. If it is not 0, the deviations are filled in. `known` are the terms' columns.
///
/// An artefact is a further derivative of another term, no larger than a Taylor series in the grid's step
/// would make it. In space only schemes of second order or more are allowed for: a first-order error is a viscosity.
double remove_artefacts(const Regression& regression, const LawTerm& lead, const TermPool& pool, TermSum& sum,
                        Matrix known);

}  // namespace jetflow
