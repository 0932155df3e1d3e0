#include "pipeline/plugin_ports.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "registry/payloads.hpp"

namespace jetflow {
namespace {

std::string maker_of(const PlannedStage& stage) {
  return stage.library.empty() ? "jetflow" : "the plugin " + stage.library;
}

/// The first connected input with the payload of `output`, or null.
AnyPayload input_like(const Port& output, const Stage& stage, const PayloadsByPort& inputs) {
  for (const Port* port : stage.ports()) {
    if (port->role != Port::Role::output && type_on(*port) == type_on(output) && inputs.at(port))
      return inputs.at(port);
  }
  return nullptr;
}

}  // namespace

std::string type_conflict(const PlannedStage& producer, const Port& output, const PlannedStage& consumer,
                          const Port& input) {
  const detail::PayloadType given = type_on(output);
  const detail::PayloadType needed = type_on(input);
  if (given == needed) return {};
  std::string difference = given.layout == 0 || needed.layout == 0 ? "may be another struct" : "is another struct";
  if (given.version != needed.version)
    difference = fmt::format("is of version {}, not {}", given.version, needed.version);
  return fmt::format(
      R"(input "{0}" needs the {1} of {2}, but the {1} that {3} gives at "{4}.{5}" {6}; rebuild the plugin against )"
      "this jetflow's headers, and give a struct of its own another payload_name",
      input.name, input.payload, maker_of(consumer), maker_of(producer), producer.name, output.name, difference);
}

PayloadsByPort inputs_for_plugin(PayloadsByPort inputs) {
  for (auto& [port, value] : inputs) {
    if (const PayloadConversion* const conversion = conversion_for(*port); conversion && value) {
      value = conversion->for_plugin(value);
    }
  }
  return inputs;
}

void admit_outputs(const PlannedStage& stage, const PayloadsByPort& inputs, StageContext& context) {
  const PayloadsByPort& seen = context.inputs;
  for (const Port* port : stage.stage->ports()) {
    if (port->role != Port::Role::output) continue;
    const std::string output = fmt::format(R"(output "{}.{}" of {})", stage.name, port->name, maker_of(stage));
    AnyPayload& value = context.outputs.at(port);
    const auto passed_on = std::ranges::find_if(
        seen, [&](const auto& input) { return input.second == value && input.first->payload == port->payload; });
    if (passed_on != seen.end()) {
      value = inputs.at(passed_on->first);
      continue;
    }
    const AnyPayload input = input_like(*port, *stage.stage, inputs);
    if (const PayloadConversion* const conversion = conversion_for(*port))
      value = conversion->from_plugin(value, input);
    if (input) {
      value = CarryOver::apply(type_on(*port), value, input,
                               [&](const std::string& text) { context.warn(fmt::format("{} {}", output, text)); });
    }
    value = checked(value, type_on(*port), fmt::format("{} is no valid {}", output, port->payload));
  }
}

}  // namespace jetflow
