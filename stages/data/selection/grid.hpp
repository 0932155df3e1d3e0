#pragma once

#include <vector>

#include "data/selection/selection.hpp"

namespace jetflow::input {

/// Gives all members one shape, so that their elements in C order are the rows of a table. Coordinate vectors are
/// repeated along the other axes of the field, and an axis that numbers solutions becomes a further label.
/// `axes` is the user's word for each axis of the field: a variable, `run`, `point` or `component`.
void align_members(std::vector<Member>& members, Names axes, const Reading& reading);

}  // namespace jetflow::input
