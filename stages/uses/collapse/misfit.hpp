#pragma once

#include "uses/collapse/estimate.hpp"

namespace jetflow::scaling {

/// The rows in an order in which each is near to the next.
std::vector<Index> neighbor_order(const Table& table, const Form& form);

/// Tests a least-squares fit in three ways: Fisher's F against a fit in which the curve drifts along the flows, the
/// serial correlation of neighbouring residuals, and χ² where errors are stated.
Misfit misfit_of(const Table& table, const Target& target, const Model& model, const Standard& standard);

/// Whether a polynomial with no more than the form's `unknowns` fits as well. Over a small enough box that is so
/// for every smooth function, and then some form fits by chance.
bool is_featureless(const Estimate& result, Index unknowns, double significance);

}  // namespace jetflow::scaling
