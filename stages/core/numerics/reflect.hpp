#pragma once

#include <cstddef>

namespace jetflow {

/// The length of a column must be a multiple of this, the doubles in the widest vector.
inline constexpr std::ptrdiff_t reflect_alignment = 8;

/// The columns that are reflected together, for one pass over the reflectors.
inline constexpr std::ptrdiff_t reflect_group = 4;

/// Applies I − vₖ·vₖᵀ for k = first … last − 1 to `count` columns. All columns, of `reflectors` too, hold `rows`
/// numbers and follow one another. The first k entries of vₖ are zero.
void reflect(const double* reflectors, std::ptrdiff_t first, std::ptrdiff_t last, std::ptrdiff_t rows, double* columns,
             std::ptrdiff_t count);

}  // namespace jetflow
