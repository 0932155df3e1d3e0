#pragma once

namespace jetflow {

/// Past this sine of its angle to the truth, over the range of the data, a generator says little.
inline constexpr double largest_useful_error = 0.2;

}  // namespace jetflow
