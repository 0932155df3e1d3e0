#pragma once

#include <string>
#include <vector>

#include "cli/arguments.hpp"
#include "jetflow/export.hpp"

namespace jetflow {

/// The whole program: does what `words` ask, and returns the exit status.
/// That is 0 on success, 2 for a fault in the user's command, pipeline or data, and 1 for any other failure.
JETFLOW_API int run_command_line(const std::vector<std::string>& words, const std::vector<PipelineCommand>& commands);

}  // namespace jetflow
