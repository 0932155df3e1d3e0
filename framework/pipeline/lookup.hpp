#pragma once

#include <string>
#include <vector>

namespace jetflow {

/// The names of the JSON files in a folder of the shipped pipelines: "" for pipelines, "batches" for batches.
std::vector<std::string> shipped_names(const std::string& subfolder);

/// The file that `name` means: one in `folder`, or else a shipped one, with or without ".json".
/// `kind` is for the error, such as "pipeline".
std::string locate_json(const std::string& name, const std::string& folder, const std::string& subfolder,
                        const std::string& kind);

}  // namespace jetflow
