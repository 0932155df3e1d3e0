#include "pipeline/edits.hpp"

#include <fmt/core.h>
#include <fnmatch.h>

#include <algorithm>
#include <utility>

#include "jetflow/error.hpp"
#include "support/text.hpp"

namespace jetflow {

void replace_stage(Description& description, StageDescription stage) {
  const auto old = std::ranges::find(description.stages, stage.name, &StageDescription::name);
  if (old == description.stages.end()) {
    throw UserError(fmt::format("there is no earlier stage \"{}\" to replace{}", stage.name,
                                suggestion(stage.name, names_of(description.stages))));
  }
  if (stage.inputs.empty()) stage.inputs = old->inputs;
  *old = std::move(stage);
}

void intercept(Description& description, const std::string& source, const std::string& interceptor) {
  const MemberName wanted = split_member_name(source);
  Names sources;
  bool matched = false;
  for (StageDescription& stage : description.stages) {
    for (auto& [port, current] : stage.inputs) {
      sources.push_back(current);
      const auto [producer, output] = split_member_name(current);
      if (producer != wanted.stage || (output != wanted.member && !output.empty() && !wanted.member.empty())) continue;
      current = interceptor;
      matched = true;
    }
  }
  if (!matched) throw UserError(fmt::format("no earlier stage reads \"{}\"{}", source, suggestion(source, sources)));
}

void set_stage_option(Description& description, const std::string& name, const Setting& value) {
  const auto [pattern, option] = split_member_name(name);
  if (option.empty()) {
    description.problems.add(fmt::format("{}: unknown parameter \"{}\"{}", description.name, name,
                                         suggestion(name, names_of(description.parameters))));
    return;
  }
  bool matched = false;
  for (StageDescription& stage : description.stages) {
    if (fnmatch(pattern.c_str(), stage.name.c_str(), 0) != 0) continue;
    stage.options[option] = {value, {}};
    matched = true;
  }
  if (matched) return;
  description.problems.add(fmt::format(R"({}: cannot set "{}": there is no stage "{}"{})", description.name, name,
                                       pattern, suggestion(pattern, names_of(description.stages))));
}

}  // namespace jetflow
