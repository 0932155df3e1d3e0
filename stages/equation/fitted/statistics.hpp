#pragma once

#include <cstdint>
#include <vector>

#include "jetflow/matrix.hpp"

namespace jetflow {

/// The smallest value at or below which `share` of the weight lies.
double weighted_quantile(const Vector& values, const Vector& weights, double share);

/// `count` positions, ascending, each drawn about as often as its share of the weight asks. Nothing is left to chance.
std::vector<Index> draw_by_weight(const Vector& weights, Index count);

/// The numbers below `count` in an order that depends on the seed alone.
std::vector<Index> random_order(Index count, std::uint64_t seed);

double root_mean_square(const Vector& values);
double standard_deviation(const Vector& values);

}  // namespace jetflow
