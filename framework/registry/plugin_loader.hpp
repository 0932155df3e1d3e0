#pragma once

#include <string>
#include <vector>

#include "registry/registry.hpp"

namespace jetflow {

/// The built-in stages and readers, those of the install's plugin folder and of JETFLOW_PLUGIN_PATH, and those of
/// `plugins`. Throws one UserError with all that is wrong.
Registry load_registry(const std::vector<std::string>& plugins);

/// Adds the stages and readers of one plugin. It is never unloaded, as its objects may live until the process ends.
void load_plugin(const std::string& file, Registry& registry, Problems& problems);

/// The file that an entry of a pipeline's "plugins" means: beside the pipeline, or else in a plugin folder.
std::string locate_plugin(const std::string& entry, const std::string& pipeline_folder);

}  // namespace jetflow
