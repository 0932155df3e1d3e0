#pragma once

#include <functional>
#include <vector>

#include "data/gathering/sheet_views.hpp"
#include "support/ranks.hpp"

namespace jetflow::input {

struct BlockAverages {
  Sheet sheet;           ///< A list with a row for each block.
  Count unaveraged = 0;  ///< The blocks for which their middle row stands, for gaps, uneven steps or the condition.
};

/// Gives each block of the tiles the value that a least-squares quintic through all its rows has at its middle node: a
/// decimating Savitzky–Golay filter. Blocks share no rows, so white noise stays white. The last block on an axis takes
/// the rows that are left over. Several tiles get a label each. Each rank does its share of the blocks.
BlockAverages average_blocks(const Sheet& sheet, const std::vector<Tile>& tiles, const Shape& blocks,
                             const Ranks& ranks, const std::function<void(double share)>& progress);

}  // namespace jetflow::input
