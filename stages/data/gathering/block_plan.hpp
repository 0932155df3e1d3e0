#pragma once

#include <vector>

#include "data/gathering/sheet_views.hpp"

namespace jetflow::input {

/// For each axis, the nodes in a block that one node can stand for: 1, or an odd number from 7 on. They leave about
/// `wanted` nodes, or more where longer blocks would not resolve the fields, or would join different solutions.
Shape block_lengths(const Sheet& sheet, double wanted);

/// The nodes that are left of `shape` by blocks of these lengths.
double coarse_count(const Shape& shape, const Shape& blocks);

/// Tiles from all over the shape, with at most `most` blocks in all. There is just one if that holds every row.
std::vector<Tile> spread_tiles(const Shape& shape, const Shape& blocks, double most);

}  // namespace jetflow::input
