#pragma once

#include <map>
#include <string>
#include <vector>

#include "cli/arguments.hpp"

namespace jetflow {

struct StageExample {
  std::string entry;    ///< As it stands in a pipeline's "stages", with the parameters filled in.
  std::string command;  ///< Runs that pipeline.
};

/// By stage type.
using StageExamples = std::map<std::string, StageExample>;

/// Each stage type's first use among the command lines in the shipped examples/commands.json.
StageExamples shipped_examples(const std::vector<PipelineCommand>& commands);

}  // namespace jetflow
