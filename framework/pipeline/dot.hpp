#pragma once

#include <string>

#include "pipeline/plan.hpp"

namespace jetflow {

/// The wiring as Graphviz DOT: a box for each stage, and an arrow with the payload's name for each link.
std::string dot_text(const Plan& plan);

}  // namespace jetflow
