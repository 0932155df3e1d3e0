#pragma once

#include "data/formats/dataset.hpp"

namespace jetflow::input {

/// Turns a matrix that is really a table into its columns: the one that `names` fits, or else a file's only array.
/// The columns may lie along its last axis or its first.
void split_matrix(Dataset& dataset, const Names& names);

}  // namespace jetflow::input
