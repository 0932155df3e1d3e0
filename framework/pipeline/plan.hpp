#pragma once

#include <cstdint>
#include <memory>
#include <set>
#include <string>
#include <vector>

#include "pipeline/description.hpp"
#include "registry/registry.hpp"

namespace jetflow {

/// One input of a stage, and the output that feeds it.
struct Link {
  const Port* input;
  std::size_t producer;  ///< Its position in the plan.
  const Port* output;
};

struct PlannedStage {
  std::string name;
  std::string type;
  std::string library;  ///< The plugin that it came from, if any.
  std::unique_ptr<Stage> stage;
  std::vector<Link> links;
  bool supplied = false;
};

/// A checked pipeline, ready to run. Each stage stands after those that feed it.
struct Plan {
  std::string name;
  std::vector<PlannedStage> stages;
  std::vector<std::string> input_files;
  std::set<std::string> file_settings;  ///< The parameters and "stage.option" names whose values are input files.
  std::vector<detail::FileFormat> formats;
  std::vector<std::string> warnings;
};

/// To inspect a pipeline, the parameters that a run would need may stay unset.
enum class Purpose : std::uint8_t { run, inspect };

/// Makes, configures, wires and orders the stages. Throws one UserError with every fault, those of the description
/// included. Reads no data.
Plan make_plan(const Description& description, Registry registry, Purpose purpose);

/// Null when the stage has no such output.
const Port* find_output(const Stage& stage, const std::string& name);

}  // namespace jetflow
