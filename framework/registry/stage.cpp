#include "jetflow/stage.hpp"

#include <utility>

namespace jetflow {

Stage::~Stage() = default;

Port::Port(Stage* owner, Role port_role, std::string port_name, std::string_view payload_name, std::string port_help)
    : role(port_role), name(std::move(port_name)), payload(payload_name), help(std::move(port_help)) {
  owner->ports_.push_back(this);
}

OptionSlot::OptionSlot(Stage* owner, std::string option_name, std::string option_help, Presence option_presence,
                       Value initial, Rule option_rule)
    : name(std::move(option_name)),
      help(std::move(option_help)),
      presence(option_presence),
      rule(std::move(option_rule)),
      value(std::move(initial)) {
  owner->options_.push_back(this);
}

}  // namespace jetflow
