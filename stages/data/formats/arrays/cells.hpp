#pragma once

#include "data/formats/dataset.hpp"

namespace jetflow::input {

/// Replaces each of MATLAB's cell arrays. Texts become labels. Arrays that differ at most in the length of one axis,
/// like the runs of an ODE solver, are stacked along a new first axis, with gaps after the shorter ones. Any other
/// cell array c becomes c_1, c_2, ….
void unpack_cells(std::vector<Variable>& variables, const Reading& reading);

}  // namespace jetflow::input
