#pragma once

#include "data/formats/dataset.hpp"

namespace jetflow::input {

/// Gives a table with a column for each time, or for each value of another variable, a row for each point instead.
/// Such columns are headed like `u (K) @ t=0.1`, `t=0.1` or just `0.1`. What the headings leave unnamed takes a name
/// that the user asks for. The table stays as it is for a user who asks for its columns.
void unfold_columns(Dataset& table, char decimal, const Reading& reading);

}  // namespace jetflow::input
