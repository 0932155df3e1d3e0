#include "pipeline/plan.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <utility>

#include "pipeline/edits.hpp"
#include "pipeline/ordering.hpp"
#include "pipeline/plugin_ports.hpp"
#include "registry/plugin_loader.hpp"
#include "support/text.hpp"

namespace jetflow {
namespace {

Names port_names(const Stage& stage, bool outputs) {
  Names names;
  for (const Port* port : stage.ports()) {
    if ((port->role == Port::Role::output) == outputs) names.push_back(port->name);
  }
  return names;
}

/// The near spelling, or else all that there is to choose from.
std::string alternatives(const std::string& word, const Names& known) {
  if (std::string hint = suggestion(word, known); !hint.empty()) return hint;
  return known.empty() ? "; it has none" : fmt::format("; it has {}", fmt::join(known, ", "));
}

class Planner {
 public:
  Planner(Description description, Registry registry, Purpose purpose)
      : description_(std::move(description)),
        registry_(std::move(registry)),
        purpose_(purpose),
        problems_(description_.problems),
        prerequisites_(description_.stages.size()) {}

  Plan make() && {
    plan_.name = description_.name;
    for (const std::string& plugin : description_.plugins) load_plugin(plugin, registry_, problems_);
    if (description_.stages.empty() && problems_.size() == 0) problems_.add(description_.name + ": it has no stages");
    for (const StageDescription& stage : description_.stages) create(stage);
    for (std::size_t position = 0; position < plan_.stages.size(); ++position) wire(position);
    refuse_cycles();
    problems_.raise();
    put_in_order();
    plan_.formats = registry_.formats();
    warn_of_bypassed_stages(description_);
    plan_.warnings = description_.warnings;
    return std::move(plan_);
  }

 private:
  void complain(const StageDescription& stage, const std::string& message) {
    problems_.add(fmt::format("{}: stage \"{}\": {}", stage.file, stage.name, message));
  }

  void create(const StageDescription& described) {
    if (!positions_.emplace(described.name, plan_.stages.size()).second) {
      complain(described, "duplicate name: another stage has it already");
    }
    PlannedStage& planned = plan_.stages.emplace_back(
        PlannedStage{.name = described.name, .type = described.type, .supplied = described.supplied});
    if (const StageType* type = registry_.find(described.type)) {
      planned.library = type->library;
      planned.stage = type->make();
      if (!described.supplied) configure(described, *planned.stage);
    } else if (!described.type.empty()) {
      const std::string hint = suggestion(described.type, registry_.names());
      complain(described, fmt::format("unknown stage type \"{}\"{}", described.type,
                                      hint.empty() ? "; `jetflow stages` lists the known ones" : hint));
    }
  }

  void configure(const StageDescription& described, Stage& stage) {
    Names known;
    bool complete = true;
    for (OptionSlot* option : stage.options()) {
      known.push_back(option->name);
      const auto found = described.options.find(option->name);
      const OptionSetting setting = found == described.options.end() ? OptionSetting{} : found->second;
      complete &= is_set(setting.value) ? set(described, *option, setting) : leave_unset(described, *option, setting);
      if (const auto* files = std::get_if<InputFiles>(&option->value)) {
        plan_.input_files.insert(plan_.input_files.end(), files->paths.begin(), files->paths.end());
        plan_.file_settings.insert({setting.parameter, described.name + "." + option->name});
      }
    }
    for (const auto& [name, setting] : described.options) {
      if (std::ranges::find(known, name) != known.end()) continue;
      complain(described, fmt::format("unknown option \"{}\"{}", name, alternatives(name, known)));
    }
    if (!complete) return;
    try {
      stage.check();
    } catch (...) {
      problems_.add(fmt::format("{}: stage \"{}\": {}", description_.name, described.name, current_exception_text()));
    }
  }

  bool set(const StageDescription& stage, OptionSlot& option, const OptionSetting& setting) {
    const std::optional<std::string> unmet = assign(option, setting.value);
    if (!unmet) return true;
    const std::string fault = fmt::format("is \"{}\", but must be {}", setting_text(setting.value), *unmet);
    if (description_.parameter(setting.parameter)) {
      problems_.add(fmt::format("{}: parameter \"{}\" {}", description_.name, setting.parameter, fault));
    } else {
      complain(stage, fmt::format("option \"{}\" {}", option.name, fault));
    }
    return false;
  }

  /// A pipeline that is inspected without its required parameters would be given others with them.
  bool awaits_parameters() const {
    const auto is_missing = [](const Parameter& parameter) { return parameter.required && !is_set(parameter.value); };
    return purpose_ == Purpose::inspect && std::ranges::any_of(description_.parameters, is_missing);
  }

  /// Whether the option is settled without a value.
  bool leave_unset(const StageDescription& stage, const OptionSlot& option, const OptionSetting& setting) {
    const Parameter* const parameter = description_.parameter(setting.parameter);
    if (option.presence != OptionSlot::Presence::required && !(parameter && parameter->required)) {
      return !parameter || !awaits_parameters();
    }
    if (!parameter) {
      complain(stage, fmt::format("missing option \"{}\": {}", option.name, option.help));
    } else if (purpose_ == Purpose::run) {
      problems_.add(fmt::format("{}: parameter \"{}\" needs a value: {}", description_.name, parameter->name,
                                parameter->help.empty() ? option.help : parameter->help));
    }
    return false;
  }

  void wire(std::size_t position) {
    StageDescription& described = description_.stages[position];
    const Stage* const stage = plan_.stages[position].stage.get();
    if (stage && described.inherits_inputs) {
      const Names ports = port_names(*stage, /*outputs=*/false);
      std::erase_if(described.inputs, [&](const auto& input) { return std::ranges::count(ports, input.first) == 0; });
    }
    for (const auto& [name, source] : described.inputs) {
      if (!source.empty()) connect(position, name, source);
    }
    if (!stage || described.supplied) return;
    for (const Port* port : stage->ports()) {
      const auto found = described.inputs.find(port->name);
      if (port->role == Port::Role::input && (found == described.inputs.end() || found->second.empty())) {
        complain(described, fmt::format("missing input \"{}\", which needs {}", port->name, port->payload));
      }
    }
  }

  /// Checks as much as it can even when either stage is of an unknown type.
  void connect(std::size_t consumer, const std::string& name, const std::string& source) {
    const StageDescription& described = description_.stages[consumer];
    const Port* const input = find_input(consumer, name);
    const auto [producer_name, output_name] = split_member_name(source);
    const auto producer = positions_.find(producer_name);
    if (producer == positions_.end()) {
      complain(described, fmt::format(R"(input "{}" comes from "{}", but there is no stage "{}"{})", name, source,
                                      producer_name, suggestion(producer_name, names_of(description_.stages))));
      return;
    }
    prerequisites_[consumer].push_back(producer->second);
    const Stage* const stage = plan_.stages[producer->second].stage.get();
    if (!stage) return;
    const Names outputs = port_names(*stage, /*outputs=*/true);
    const Port* const output = find_output(*stage, output_name);
    if (!output) {
      complain(described, fmt::format(R"(input "{}" comes from "{}", but "{}" has no output "{}"{})", name, source,
                                      producer_name, output_name, alternatives(output_name, outputs)));
    } else if (input && input->payload != output->payload) {
      complain(described,
               fmt::format(R"(input "{}" needs {}, but "{}" gives {})", name, input->payload, source, output->payload));
    } else if (input) {
      const std::string conflict =
          type_conflict(plan_.stages[producer->second], *output, plan_.stages[consumer], *input);
      if (!conflict.empty()) complain(described, conflict);
      plan_.stages[consumer].links.push_back({input, producer->second, output});
    }
  }

  const Port* find_input(std::size_t position, const std::string& name) {
    const Stage* const stage = plan_.stages[position].stage.get();
    if (!stage) return nullptr;
    for (const Port* port : stage->ports()) {
      if (port->role != Port::Role::output && port->name == name) return port;
    }
    complain(description_.stages[position],
             fmt::format("unknown input \"{}\"{}", name, alternatives(name, port_names(*stage, /*outputs=*/false))));
    return nullptr;
  }

  void refuse_cycles() {
    for (const std::vector<std::size_t>& cycle : find_cycles(prerequisites_)) {
      Names names;
      for (const std::size_t position : cycle) names.push_back(plan_.stages[position].name);
      complain(description_.stages[cycle.front()],
               fmt::format("it waits for its own output, in a cycle of \"{}\"", fmt::join(names, "\", \"")));
    }
  }

  void put_in_order() {
    std::vector<PlannedStage> ordered;
    std::vector<std::size_t> new_position(plan_.stages.size());
    for (const std::size_t position : working_order(prerequisites_)) {
      new_position[position] = ordered.size();
      ordered.push_back(std::move(plan_.stages[position]));
      for (Link& link : ordered.back().links) link.producer = new_position[link.producer];
    }
    plan_.stages = std::move(ordered);
  }

  Description description_;
  Registry registry_;
  Purpose purpose_;
  Problems problems_;
  Plan plan_;
  std::map<std::string, std::size_t> positions_;
  Prerequisites prerequisites_;
};

}  // namespace

const Port* find_output(const Stage& stage, const std::string& name) {
  const bool means_only_one = name.empty() && port_names(stage, /*outputs=*/true).size() == 1;
  for (const Port* port : stage.ports()) {
    if (port->role == Port::Role::output && (means_only_one || port->name == name)) return port;
  }
  return nullptr;
}

Plan make_plan(const Description& description, Registry registry, Purpose purpose) {
  return Planner(description, std::move(registry), purpose).make();
}

}  // namespace jetflow
