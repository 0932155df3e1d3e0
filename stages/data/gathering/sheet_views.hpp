#pragma once

#include <functional>

#include "data/selection/sheet.hpp"

// Other ways to look at a sheet's arrays. They change shapes and strides, and copy nothing.
namespace jetflow::input {

/// A box of a sheet's rows.
struct Tile {
  Shape corner;
  Shape lengths;
};

inline const Shape& shape_of(const Sheet& sheet) { return sheet.members.front().values.real.shape; }

Sheet part_of(Sheet sheet, const Tile& tile);

/// Puts the axes in the order in which a paged field is stored, so that its pages are gone through once.
void follow_storage(Sheet& sheet);

/// Gives a list its axes back, if it is a grid that was written out row by row. Only its start is looked at.
void fold_list(Sheet& sheet);

/// Leaves the smallest box around the rows that meet the condition, and returns their number.
Count crop_to_condition(Sheet& sheet, const std::function<void(Count rows)>& report);

}  // namespace jetflow::input
