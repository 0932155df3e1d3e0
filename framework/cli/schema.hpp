#pragma once

#include <string>

#include "registry/registry.hpp"

namespace jetflow {

/// A JSON Schema (draft 7) for pipeline files, with the ports and options of every known stage.
std::string pipeline_schema(const Registry& registry);

}  // namespace jetflow
