#pragma once

#include <set>
#include <string>

#include "pipeline/description.hpp"

// Changes to stages that are described already, as by an included file.
namespace jetflow {

/// Puts `stage` in the place of the one of its name, and gives it that one's inputs unless it has its own.
void replace_stage(Description& description, StageDescription stage);

/// Warns of the user's settings that went to `stage`, which does not run, and that are not among `kept`. `fate`
/// completes "which …".
void warn_of_lost_settings(Description& description, const StageDescription& stage, const std::set<std::string>& kept,
                           const std::string& fate);

/// The names of the stages whose outputs `stage` reads.
std::set<std::string> producers_of(const StageDescription& stage);

/// Warns of the settings lost with the feeders whose outputs, since an edit, lead to no other kind of stage.
void warn_of_bypassed_stages(Description& description);

/// Makes all stages that read `source` read the one output of the stage `interceptor` instead.
void intercept(Description& description, const std::string& source, const std::string& interceptor);

/// Applies a "stage.option" setting. The stage may be a pattern such as "near*", for all turns of a repeat.
void set_stage_option(Description& description, const std::string& name, const Setting& value);

}  // namespace jetflow
