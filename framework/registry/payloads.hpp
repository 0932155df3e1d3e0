#pragma once

#include <fmt/core.h>

#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <utility>

#include "jetflow/error.hpp"
#include "jetflow/port.hpp"

// What the framework knows of the built-in payloads: how to check one that comes from outside, and how to convert
// one for a plugin of API version 1. Each registers through an object at namespace scope.
namespace jetflow {

using AnyPayload = std::shared_ptr<const void>;

/// Throws UserError with the cause unless `holds`. For a payload's check.
template <class... Arguments>
void require_that(bool holds, fmt::format_string<Arguments...> cause, Arguments&&... arguments) {
  if (!holds) throw UserError(fmt::format(cause, std::forward<Arguments>(arguments)...));
}

/// Does `check`, and puts `origin` before the message of its UserError.
void check_from(const std::string& origin, const std::function<void()>& check);

/// Checks each payload of one type that a plugin or a calling program makes. Built-in stages are trusted.
class PayloadCheck {
 public:
  /// `check` throws UserError with the cause, as in "its basis has a value that is not finite".
  template <Payload T>
  explicit PayloadCheck(void (*check)(const T&)) {
    enlist(detail::payload_type<T>(), [check](const AnyPayload& value, const std::string& origin) {
      check_from(origin, [&] { check(*static_cast<const T*>(value.get())); });
      return value;
    });
  }

  /// For a payload that computes on demand: `guard` gives a stand-in that checks its results, through `check_from`.
  template <Payload T>
  explicit PayloadCheck(T (*guard)(const std::shared_ptr<const T>&, const std::string& origin)) {
    enlist(detail::payload_type<T>(), [guard](const AnyPayload& value, const std::string& origin) {
      return std::make_shared<const T>(guard(std::static_pointer_cast<const T>(value), origin));
    });
  }

  using Guard = std::function<AnyPayload(const AnyPayload&, const std::string& origin)>;

 private:
  static void enlist(const detail::PayloadType& type, Guard guard);
};

/// `value`, or a stand-in for it, once it has passed its type's check. Messages begin with `origin`.
AnyPayload checked(const AnyPayload& value, const detail::PayloadType& type, const std::string& origin);

/// Puts right the members of a plugin's output that it copied from an input of the same type without knowing them.
class CarryOver {
 public:
  /// Takes the rest of a sentence that begins with the output's name.
  using Warn = std::function<void(const std::string&)>;
  using Step = std::function<AnyPayload(const AnyPayload& made, const AnyPayload& input, const Warn&)>;

  /// `mend` gives nothing when the output is right as it is.
  template <Payload T>
  explicit CarryOver(std::optional<T> (*mend)(const T& made, const T& input, const Warn&)) {
    enlist(detail::payload_type<T>(), [mend](const AnyPayload& made, const AnyPayload& input, const Warn& warn) {
      std::optional<T> mended = mend(*static_cast<const T*>(made.get()), *static_cast<const T*>(input.get()), warn);
      return mended ? std::make_shared<const T>(std::move(*mended)) : made;
    });
  }

  static AnyPayload apply(const detail::PayloadType& type, const AnyPayload& made, const AnyPayload& input,
                          const Warn& warn);

 private:
  static void enlist(const detail::PayloadType& type, Step step);
};

/// Converts between a payload and the layout that it had in plugin API version 1.
class PayloadConversion {
 public:
  /// `upgrade` is also given the stage's input of the same type, or null, for the members that the plugin never saw.
  template <Payload T, class Old>
  PayloadConversion(Old (*downgrade)(const T&), T (*upgrade)(const Old&, const T* input))
      : type(detail::payload_type<T>()) {
    if (detail::LayoutHash::of<Old>() != type.layout || type.version != 1) {
      for_plugin = [downgrade](const AnyPayload& value) {
        return std::make_shared<const Old>(downgrade(*static_cast<const T*>(value.get())));
      };
      from_plugin = [upgrade](const AnyPayload& value, const AnyPayload& input) {
        return std::make_shared<const T>(
            upgrade(*static_cast<const Old*>(value.get()), static_cast<const T*>(input.get())));
      };
    }
    enlist();
  }

  PayloadConversion(const PayloadConversion&) = delete;
  PayloadConversion& operator=(const PayloadConversion&) = delete;

  const detail::PayloadType& type;
  std::function<AnyPayload(const AnyPayload&)> for_plugin = [](const AnyPayload& value) { return value; };
  std::function<AnyPayload(const AnyPayload&, const AnyPayload& input)> from_plugin =
      [](const AnyPayload& value, const AnyPayload& /*input*/) { return value; };

 private:
  void enlist() const;
};

/// Null unless the port was compiled against plugin API version 1, and its payload was public then.
const PayloadConversion* conversion_for(const Port& port);

/// The type of what flows to or from the port. Of a port of API version 1 without a conversion only the name is known.
detail::PayloadType type_on(const Port& port);

}  // namespace jetflow
