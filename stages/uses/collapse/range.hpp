#pragma once

#include <optional>

#include "uses/collapse/estimate.hpp"

namespace jetflow::scaling {

/// The rows within a box of the independent variables on which the form holds, if there is a large one. The box is
/// found by peeling: each step cuts off the side that misses the form most, as in Friedman and Fisher's PRIM.
std::optional<Table> largest_range(const Table& table, const Fit& fit, const Standard& standard);

}  // namespace jetflow::scaling
