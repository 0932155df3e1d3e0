#pragma once

#include <string>
#include <vector>

#include "core/formulas/program.hpp"
#include "data/selection/selection.hpp"

namespace jetflow::input {

/// Compiles `--where`, which may use the chosen names and any other variable of the file. The program's variables
/// are the members with the role `condition`, which this appends.
Program compile_condition(const std::string& text, const Dataset& dataset, std::vector<Member>& members);

}  // namespace jetflow::input
