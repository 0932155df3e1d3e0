#pragma once

#include "data/selection/sheet.hpp"

namespace jetflow::input {

/// Keeps evenly spaced rows, at most `share` of them, so that a grid stays a grid. The longest axes are thinned first.
void thin_sheet(Sheet& sheet, double share);

}  // namespace jetflow::input
