#pragma once

#include <concepts>
#include <cstdint>
#include <string>
#include <string_view>
#include <utility>

#include "jetflow/export.hpp"

namespace jetflow {

class Stage;

/// What travels between stages. The name stands in for `typeid`, which can disagree across shared libraries.
template <class T>
concept Payload = requires {
  { T::payload_name } -> std::convertible_to<std::string_view>;
};

/// A named, typed connection of a stage. Ports are members of their stage and register themselves with it.
class JETFLOW_API Port {
 public:
  enum class Role : std::uint8_t { input, optional_input, output };

  Port(const Port&) = delete;
  Port& operator=(const Port&) = delete;

  const Role role;
  const std::string name;
  const std::string payload;
  const std::string help;

 protected:
  Port(Stage* owner, Role port_role, std::string port_name, std::string_view payload_name, std::string port_help);
  ~Port() = default;
};

template <Payload T, Port::Role PortRole>
class TypedPort final : public Port {
 public:
  TypedPort(Stage* owner, std::string port_name, std::string port_help = {})
      : Port(owner, PortRole, std::move(port_name), T::payload_name, std::move(port_help)) {}
};

template <Payload T>
using Input = TypedPort<T, Port::Role::input>;

/// An input that a pipeline may leave unconnected.
template <Payload T>
using OptionalInput = TypedPort<T, Port::Role::optional_input>;

template <Payload T>
using Output = TypedPort<T, Port::Role::output>;

}  // namespace jetflow
