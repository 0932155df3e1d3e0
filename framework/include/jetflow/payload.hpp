#pragma once

#include <concepts>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string_view>
#include <type_traits>

namespace jetflow {

/// What travels between stages. The name stands in for `typeid`, which can disagree across shared libraries.
/// A payload whose members change their meaning, but not their types, raises its `static constexpr int
/// payload_version`, which is 1 when absent.
template <class T>
concept Payload = requires {
  { T::payload_name } -> std::convertible_to<std::string_view>;
};

namespace detail {

/// A payload as one shared library saw it when it was compiled. Two ports fit when these are equal.
struct PayloadType {
  std::string_view name;
  int version = 1;
  std::uint64_t layout = 0;

  bool operator==(const PayloadType&) const = default;
};

/// The FNV-1a hash of the size and kind of a type, and of its members and elements in their order.
class LayoutHash {
 public:
  template <class T>
  static std::uint64_t of() {
    LayoutHash hash;
    hash.add<T>();
    return hash.value_;
  }

 private:
  static constexpr int deepest = 8;  // A tree holds elements of its own type.
  static constexpr std::size_t most_members = 64;

  /// C++20 cannot list a struct's members, but it can initialise each from an object that converts to any type.
  /// The `&&` makes that ambiguous for a member whose constructor takes anything, and the list then ends before it.
  struct AnyMember {
    LayoutHash* hash;

    template <std::default_initializable Member>
    operator Member() && {
      hash->add<Member>();
      return Member();
    }
  };

  /// An optional has such a constructor, so it needs a probe that its content cannot be made from.
  struct OptionalMember {
    LayoutHash* hash;

    template <class Content>
    operator std::optional<Content>() && {
      hash->add<std::optional<Content>>();
      return std::nullopt;
    }
  };

  template <class T>
  void add() {
    mix(sizeof(T));
    mix(std::is_floating_point_v<T> + 2 * std::is_class_v<T>);
    if (++depth_ <= deepest) add_parts<T>();
    --depth_;
  }

  template <class T>
  void add_parts() {
    if constexpr (requires { T::IsRowMajor; }) mix(T::IsRowMajor);
    if constexpr (requires { sizeof(typename T::value_type); }) {
      add<typename T::value_type>();
    } else if constexpr (requires { requires std::is_class_v<typename T::result_type>; }) {
      if constexpr (requires { sizeof(typename T::result_type); }) add<typename T::result_type>();
    } else if constexpr (std::is_aggregate_v<T> && requires { T{}; }) {
      add_members<T>();
    }
  }

  template <class T, class... Probes>
  void add_members() {
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wconversion"
#pragma GCC diagnostic ignored "-Wmissing-braces"
#pragma GCC diagnostic ignored "-Wmissing-field-initializers"
    constexpr bool has_room = sizeof...(Probes) < most_members;
    if constexpr (has_room && requires { T{Probes{}..., OptionalMember{}}; }) {
      add_members<T, Probes..., OptionalMember>();
    } else if constexpr (has_room && requires { T{Probes{}..., AnyMember{}}; }) {
      add_members<T, Probes..., AnyMember>();
    } else {
      [[maybe_unused]] const T visited{Probes{this}...};
    }
#pragma GCC diagnostic pop
  }

  void mix(std::uint64_t part) { value_ = (value_ ^ part) * 0x100000001b3; }

  std::uint64_t value_ = 0xcbf29ce484222325;
  int depth_ = 0;
};

/// Hidden, so that no library's view of a payload stands in for another's.
template <Payload T>
__attribute__((visibility("hidden"))) const PayloadType& payload_type() {
  static const PayloadType type = [] {
    PayloadType made{.name = T::payload_name, .layout = LayoutHash::of<T>()};
    if constexpr (requires { T::payload_version; }) made.version = T::payload_version;
    return made;
  }();
  return type;
}

}  // namespace detail
}  // namespace jetflow
