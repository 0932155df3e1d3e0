#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <utility>

#include "jetflow/export.hpp"
#include "jetflow/payload.hpp"

namespace jetflow {

class Stage;

namespace detail {
class DescribedPort;
}

/// A named, typed connection of a stage. Ports are members of their stage and register themselves with it.
class JETFLOW_API Port {
 public:
  enum class Role : std::uint8_t { input, optional_input, output };

  Port(const Port&) = delete;
  Port& operator=(const Port&) = delete;

  const Role role;

 private:
  friend class detail::DescribedPort;

  /// False in a plugin of API version 1. It lies in that version's padding, as a port's size is part of the ABI.
  bool is_described_ = false;

 public:
  const std::string name;
  const std::string payload;
  const std::string help;

 protected:
  Port(Stage* owner, Role port_role, std::string port_name, std::string_view payload_name, std::string port_help);
  ~Port() = default;
};

namespace detail {

/// A port that knows its payload's version and layout.
class JETFLOW_API DescribedPort : public Port {
 public:
  /// Null for a port of any other kind.
  static const PayloadType* type_of(const Port& port);

 protected:
  DescribedPort(Stage* owner, Role port_role, std::string port_name, const PayloadType& type, std::string port_help);
  ~DescribedPort() = default;

 private:
  const PayloadType* type_;
};

}  // namespace detail

template <Payload T, Port::Role PortRole>
class TypedPort final : public detail::DescribedPort {
 public:
  TypedPort(Stage* owner, std::string port_name, std::string port_help = {})
      : DescribedPort(owner, PortRole, std::move(port_name), detail::payload_type<T>(), std::move(port_help)) {}
};

template <Payload T>
using Input = TypedPort<T, Port::Role::input>;

/// An input that a pipeline may leave unconnected.
template <Payload T>
using OptionalInput = TypedPort<T, Port::Role::optional_input>;

template <Payload T>
using Output = TypedPort<T, Port::Role::output>;

}  // namespace jetflow
