#pragma once

#include <string>

#include "cli/stage_examples.hpp"
#include "registry/registry.hpp"

// Three views of the stages' own declarations. `type` picks one stage; when it is empty, all are shown.
namespace jetflow {

/// One line for each stage, or one stage in full.
std::string stages_text(const Registry& registry, const std::string& type);

std::string stages_json(const Registry& registry, const std::string& type);

/// The stage reference of the manual.
std::string stages_markdown(const Registry& registry, const std::string& type, const StageExamples& examples);

}  // namespace jetflow
