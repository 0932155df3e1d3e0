#pragma once

#include <vector>

#include "data/gathering/row_use.hpp"
#include "data/selection/sheet.hpp"
#include "support/ranks.hpp"

namespace jetflow::input {

/// Fills a cloud, which has its names already, with the rows that are complete and meet the condition. Errors follow as
/// further columns. Where the rows would pass the limit on memory, block averages or a sample stand for them.
/// Each rank reads a share, and ends with a cell or hands its rows to the leader. Returns whether this one has rows.
bool gather_rows(std::vector<Sheet> sheets, PointCloud& cloud, RowUse use, Ranks& ranks, const Reading& reading);

}  // namespace jetflow::input
