#include "cli/stage_reference.hpp"

#include <fmt/core.h>

#include <filesystem>

#include "cli/option_json.hpp"
#include "registry/setting.hpp"
#include "support/text.hpp"

namespace jetflow {
namespace {

Names selected_types(const Registry& registry, const std::string& type) {
  if (type.empty()) return registry.names();
  if (registry.find(type)) return {type};
  throw UserError(fmt::format("unknown stage type \"{}\"{}", type, suggestion(type, registry.names())));
}

std::string_view role_text(const Port& port) {
  if (port.role == Port::Role::output) return "output";
  return port.role == Port::Role::input ? "input" : "optional input";
}

/// "integer, at least 2, default 20".
std::string option_summary(const OptionSlot& option) {
  std::string summary = type_text(option.value);
  if (const std::string rule = rule_text(option.rule); !rule.empty()) summary += ", " + rule;
  if (option.presence == OptionSlot::Presence::required) return summary + ", required";
  const std::string fallback = value_text(option.value);
  if (option.presence == OptionSlot::Presence::optional || fallback.empty()) return summary + ", optional";
  return summary + ", default " + fallback;
}

std::string stage_in_full(const std::string& name, const StageType& type) {
  std::string text = fmt::format("{} ({})\n  {}\n\n", name, type.origin(), type.purpose);
  const auto add = [&](std::string_view role, const std::string& member, const std::string& kind,
                       const std::string& help) {
    text += fmt::format("  {} {}: {}\n", role, member, kind);
    if (!help.empty()) text += fmt::format("      {}\n", help);
  };
  const std::unique_ptr<Stage> stage = type.make();
  for (const Port* port : stage->ports()) add(role_text(*port), port->name, port->payload, port->help);
  for (const OptionSlot* option : stage->options()) add("option", option->name, option_summary(*option), option->help);
  return text;
}

Json stage_json(const std::string& name, const StageType& type) {
  Json json{{"type", name},
            {"purpose", type.purpose},
            {"origin", type.origin()},
            {"inputs", Json::array()},
            {"outputs", Json::array()},
            {"options", Json::array()}};
  const std::unique_ptr<Stage> stage = type.make();
  for (const Port* port : stage->ports()) {
    Json entry{{"name", port->name}, {"payload", port->payload}, {"help", port->help}};
    if (port->role != Port::Role::output) entry["required"] = port->role == Port::Role::input;
    json[port->role == Port::Role::output ? "outputs" : "inputs"].push_back(entry);
  }
  for (const OptionSlot* option : stage->options()) {
    Json entry{{"name", option->name},
               {"type", type_text(option->value)},
               {"help", option->help},
               {"required", option->presence == OptionSlot::Presence::required}};
    if (option->presence == OptionSlot::Presence::defaulted) entry["default"] = value_json(option->value);
    entry.update(rule_json(option->rule, "choices"));
    json["options"].push_back(entry);
  }
  return json;
}

std::string markdown_escaped(const std::string& text) {
  std::string escaped;
  bool in_code = false;
  for (const char c : text) {
    in_code ^= c == '`';
    if (c == '|' || (!in_code && (c == '*' || c == '<'))) escaped += '\\';
    escaped += c;
  }
  return escaped;
}

/// An entry for a pipeline's "stages", with all that must be filled in.
std::string blank_entry(const std::string& name, const Stage& stage) {
  Json entry{{"type", name}};
  for (const Port* port : stage.ports()) {
    if (port->role == Port::Role::input) entry["inputs"][port->name] = "STAGE.OUTPUT";
  }
  for (const OptionSlot* option : stage.options()) {
    if (option->presence == OptionSlot::Presence::required) entry["options"][option->name] = "VALUE";
  }
  return entry.dump();
}

std::string stage_page(const std::string& name, const StageType& type, const StageExamples& examples) {
  const std::unique_ptr<Stage> stage = type.make();
  std::string text = fmt::format("\n## {}\n\n{}", name, markdown_escaped(type.purpose));
  if (!type.library.empty())
    text += fmt::format(" From the plugin `{}`.", std::filesystem::path(type.library).stem().string());
  if (const auto example = examples.find(name); example != examples.end()) {
    text += fmt::format("\n\n```json\n{}\n```\n\n```sh\n{}\n```", example->second.entry, example->second.command);
  } else {
    text += fmt::format("\n\n```json\n{}\n```", blank_entry(name, *stage));
  }
  text += "\n\n| | name | type | meaning |\n|---|---|---|---|\n";
  const auto add = [&](std::string_view role, const std::string& member, const std::string& kind,
                       const std::string& help) {
    text += fmt::format("| {} | `{}` | {} | {} |\n", role, member, markdown_escaped(kind), markdown_escaped(help));
  };
  for (const Port* port : stage->ports()) add(role_text(*port), port->name, port->payload, port->help);
  for (const OptionSlot* option : stage->options()) add("option", option->name, option_summary(*option), option->help);
  return text;
}

}  // namespace

std::string stages_text(const Registry& registry, const std::string& type) {
  if (!type.empty()) return stage_in_full(type, *registry.find(selected_types(registry, type).front()));
  std::map<std::string, std::string> lines_by_library;
  for (const auto& [name, known] : registry.types()) {
    lines_by_library[known.library] += fmt::format("  {:<22} {}\n", name, known.purpose);
  }
  std::string text;
  for (const auto& [library, lines] : lines_by_library) {
    text += fmt::format("{}:\n{}\n", library.empty() ? "Built in" : "From " + library, lines);
  }
  text += "File formats, besides tables of text:\n";
  for (const detail::FileFormat& format : registry.formats()) {
    text += fmt::format("  {:<22} {}{}\n", format.name, format.purpose,
                        format.library.empty() ? "" : " From " + format.library);
  }
  return text + "\n`jetflow stages TYPE` shows a stage's ports and options.\n";
}

std::string stages_json(const Registry& registry, const std::string& type) {
  Json stages = Json::array();
  for (const std::string& name : selected_types(registry, type))
    stages.push_back(stage_json(name, *registry.find(name)));
  return json_text(type.empty() ? stages : stages.front());
}

std::string stages_markdown(const Registry& registry, const std::string& type, const StageExamples& examples) {
  std::string text =
      "# Stage reference\n\nGenerated from the stages' declarations by `make docs`. "
      "[Pipelines](pipelines.md) shows how to wire them.\n"
      "Each example is the stage's entry in a shipped pipeline, and a command that runs it in `pipelines/examples`.\n";
  for (const std::string& name : selected_types(registry, type))
    text += stage_page(name, *registry.find(name), examples);
  return text;
}

}  // namespace jetflow
