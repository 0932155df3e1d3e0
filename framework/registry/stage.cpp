#include "jetflow/stage.hpp"

#include <utility>

namespace jetflow {

Stage::~Stage() = default;
Reader::~Reader() = default;

Port::Port(Stage* owner, Role port_role, std::string port_name, std::string_view payload_name, std::string port_help)
    : role(port_role), name(std::move(port_name)), payload(payload_name), help(std::move(port_help)) {
  owner->ports_.push_back(this);
}

detail::DescribedPort::DescribedPort(Stage* owner, Role port_role, std::string port_name, const PayloadType& type,
                                     std::string port_help)
    : Port(owner, port_role, std::move(port_name), type.name, std::move(port_help)), type_(&type) {
  is_described_ = true;
}

const detail::PayloadType* detail::DescribedPort::type_of(const Port& port) {
  return port.is_described_ ? static_cast<const DescribedPort&>(port).type_ : nullptr;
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
