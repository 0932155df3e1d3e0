#include "cli/stage_examples.hpp"

#include "pipeline/description.hpp"
#include "support/installation.hpp"
#include "support/json.hpp"

namespace jetflow {
namespace {

std::string entry_text(const StageDescription& stage) {
  Json entry{{"name", stage.name}, {"type", stage.type}};
  for (const auto& [port, source] : stage.inputs) entry["inputs"][port] = source;
  for (const auto& [name, option] : stage.options) {
    if (const std::string value = setting_text(option.value); !value.empty()) entry["options"][name] = value;
  }
  return entry.dump();
}

}  // namespace

StageExamples shipped_examples(const std::vector<PipelineCommand>& commands) {
  const std::string file = shipped_pipeline_folder() + "/examples/commands.json";
  StageExamples examples;
  for (const Json& line : parse_json(read_json_text(file), file)) {
    const auto words = line.get<Names>();
    const std::optional<Arguments> arguments = parse_arguments(words, commands);
    if (!arguments) continue;
    for (const StageDescription& stage : describe(arguments->subject, arguments->settings).stages) {
      examples.try_emplace(stage.type, StageExample{.entry = entry_text(stage), .command = command_text(words)});
    }
  }
  return examples;
}

}  // namespace jetflow
