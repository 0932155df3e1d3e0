#pragma once

#include <string>

#include "pipeline/description.hpp"

// Changes to stages that are described already, as by an included file.
namespace jetflow {

/// Puts `stage` in the place of the one of its name, and gives it that one's inputs unless it has its own.
void replace_stage(Description& description, StageDescription stage);

/// Makes all stages that read `source` read the one output of the stage `interceptor` instead.
void intercept(Description& description, const std::string& source, const std::string& interceptor);

/// Applies a "stage.option" setting. The stage may be a pattern such as "near*", for all turns of a repeat.
void set_stage_option(Description& description, const std::string& name, const Setting& value);

}  // namespace jetflow
