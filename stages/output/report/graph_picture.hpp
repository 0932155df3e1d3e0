#pragma once

#include <string>

#include "jetflow/context.hpp"

namespace jetflow {

/// The pipeline as SVG: a row for each stage, and an arc to it from each stage that feeds it.
std::string graph_picture(const Provenance& provenance);

}  // namespace jetflow
