#include "jetflow/pipeline.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "pipeline/edits.hpp"
#include "pipeline/executor.hpp"
#include "registry/payloads.hpp"
#include "registry/plugin_loader.hpp"
#include "support/text.hpp"

namespace jetflow {
namespace {

StageDescription& described_stage(Description& description, const std::string& port) {
  const std::string name = split_member_name(port).stage;
  const auto found = std::ranges::find(description.stages, name, &StageDescription::name);
  if (found != description.stages.end()) return *found;
  description.problems.raise();
  throw UserError(fmt::format("{}: there is no stage \"{}\"{}", description.name, name,
                              suggestion(name, names_of(description.stages))));
}

/// Drops the stages that are neither supplied nor needed for the stage `goal`.
void keep_only_needed(Description& description, const std::string& goal) {
  std::set<std::string> needed{goal};
  for (std::size_t known = 0; known != needed.size();) {
    known = needed.size();
    for (const StageDescription& stage : description.stages) {
      if (!needed.contains(stage.name)) continue;
      for (const auto& [name, source] : stage.inputs) needed.insert(split_member_name(source).stage);
    }
  }
  description.feeders.erase(goal);
  std::erase_if(description.stages, [&](const auto& stage) { return !stage.supplied && !needed.contains(stage.name); });
}

const Port* typed_output(const Plan& plan, const std::string& port, const detail::PayloadType& type) {
  const auto [stage, name] = split_member_name(port);
  const Port* const output = find_output(*std::ranges::find(plan.stages, stage, &PlannedStage::name)->stage, name);
  if (!output) throw UserError(fmt::format(R"({}: stage "{}" has no output "{}")", plan.name, stage, name));
  if (output->payload != type.name) {
    throw UserError(fmt::format("{}: \"{}\" gives {}, not {}", plan.name, port, output->payload, type.name));
  }
  if (type_on(*output) != type) {
    throw UserError(
        fmt::format("{}: the {} at \"{}\" is another struct than this program's; rebuild the program, and any plugin, "
                    "against this jetflow's headers",
                    plan.name, type.name, port));
  }
  return output;
}

}  // namespace

Outcome<std::shared_ptr<const void>> Pipeline::run_untyped(const std::string& port,
                                                           const detail::PayloadType& type) const {
  Description description = describe(name_, {settings_.begin(), settings_.end()});
  for (const auto& [name, supplied] : supplied_) {
    StageDescription& stage = described_stage(description, name);
    stage.supplied = true;
    stage.inputs.clear();
    warn_of_lost_settings(description, stage, {}, "is supplied by the program");
  }
  keep_only_needed(description, described_stage(description, port).name);
  const Plan plan = make_plan(description, load_registry(plugins_), Purpose::run);

  RunRequest request{.kept = typed_output(plan, port, type)};
  for (const auto& [name, supplied] : supplied_) {
    const Port* const output = typed_output(plan, name, supplied.type);
    request.supplied[output] =
        checked(supplied.value, supplied.type,
                fmt::format("the {} supplied for \"{}\" is not valid", supplied.type.name, name));
  }
  RunResult result = execute(plan, request);
  if (!result.kept) throw UserError(fmt::format("{}: \"{}\" is not supplied", name_, port));
  return {std::move(result.kept), std::move(result.notes)};
}

}  // namespace jetflow
