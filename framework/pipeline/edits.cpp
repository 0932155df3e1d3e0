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
  stage.inherits_inputs = stage.inputs.empty();
  if (stage.inherits_inputs) stage.inputs = old->inputs;
  warn_of_lost_settings(description, *old, stage.settings,
                        fmt::format(R"({} replaces by "{}")", stage.file, stage.type));
  *old = std::move(stage);
}

void warn_of_lost_settings(Description& description, const StageDescription& stage, const std::set<std::string>& kept,
                           const std::string& fate) {
  for (const std::string& name : stage.settings) {
    if (kept.contains(name)) continue;
    description.warnings.push_back(fmt::format(R"({} is ignored: it is for stage "{}", which {})",
                                               name == "data" ? "the data file" : "--" + name, stage.name, fate));
  }
}

std::set<std::string> producers_of(const StageDescription& stage) {
  std::set<std::string> producers;
  for (const auto& [port, source] : stage.inputs) producers.insert(split_member_name(source).stage);
  return producers;
}

void warn_of_bypassed_stages(Description& description) {
  std::map<std::string, const StageDescription*> bypassed;
  std::vector<const StageDescription*> pending;
  for (const StageDescription& stage : description.stages) {
    if (description.feeders.contains(stage.name)) {
      bypassed.emplace(stage.name, &stage);
    } else {
      pending.push_back(&stage);
    }
  }
  std::set<std::string> kept;
  while (!pending.empty()) {
    const StageDescription& used = *pending.back();
    pending.pop_back();
    kept.insert(used.settings.begin(), used.settings.end());
    for (const std::string& producer : producers_of(used)) {
      if (const auto found = bypassed.extract(producer)) pending.push_back(found.mapped());
    }
  }
  for (const auto& [name, stage] : bypassed) {
    warn_of_lost_settings(description, *stage, kept, "no longer leads to the result");
  }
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
    stage.settings.insert("set " + name);
    matched = true;
  }
  if (matched) return;
  description.problems.add(fmt::format(R"({}: cannot set "{}": there is no stage "{}"{})", description.name, name,
                                       pattern, suggestion(pattern, names_of(description.stages))));
}

}  // namespace jetflow
