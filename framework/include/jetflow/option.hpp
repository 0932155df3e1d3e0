#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <type_traits>
#include <utility>
#include <variant>
#include <vector>

#include "jetflow/export.hpp"

namespace jetflow {

class Stage;

/// A list of texts: a JSON array, or one text with commas outside brackets.
using Names = std::vector<std::string>;

/// Files that a stage reads; `-` is standard input. A batch repeats a run when one of them has changed.
struct InputFiles {
  std::vector<std::string> paths;
};

/// What an option's value must satisfy, besides its type.
struct Rule {
  std::optional<double> minimum;
  std::optional<double> maximum;
  Names choices;
};

inline Rule at_least(double minimum) { return {minimum, std::nullopt, {}}; }
inline Rule between(double minimum, double maximum) { return {minimum, maximum, {}}; }
inline Rule one_of(Names choices) { return {std::nullopt, std::nullopt, std::move(choices)}; }

/// The untyped part of an option, which the framework fills in and documents.
class JETFLOW_API OptionSlot {
 public:
  using Value = std::variant<bool, int, double, std::string, Names, InputFiles>;
  enum class Presence : std::uint8_t { required, defaulted, optional };

  OptionSlot(const OptionSlot&) = delete;
  OptionSlot& operator=(const OptionSlot&) = delete;

  const std::string name;
  const std::string help;
  const Presence presence;
  const Rule rule;
  Value value;         ///< Always of the option's type.
  bool given = false;  ///< Whether the pipeline set it.

 protected:
  OptionSlot(Stage* owner, std::string option_name, std::string option_help, Presence option_presence, Value initial,
             Rule option_rule);
  ~OptionSlot() = default;
};

/// A setting of a stage, read with `*option`. T is bool, int, double, std::string, Names or InputFiles.
template <class T>
class Option final : public OptionSlot {
 public:
  /// An option that the pipeline must set.
  Option(Stage* owner, std::string option_name, std::string option_help, Rule option_rule = {})
      : OptionSlot(owner, std::move(option_name), std::move(option_help), Presence::required, T{},
                   std::move(option_rule)) {}

  /// An option with a default.
  Option(Stage* owner, std::string option_name, std::string option_help, T fallback, Rule option_rule = {})
      : OptionSlot(owner, std::move(option_name), std::move(option_help), Presence::defaulted, std::move(fallback),
                   std::move(option_rule)) {}

  const T& operator*() const { return std::get<T>(value); }
  const T* operator->() const { return &**this; }
};

/// An option that may stay unset, as when the stage can choose a value from the data.
template <class T>
class Option<std::optional<T>> final : public OptionSlot {
 public:
  Option(Stage* owner, std::string option_name, std::string option_help, Rule option_rule = {})
      : OptionSlot(owner, std::move(option_name), std::move(option_help), Presence::optional, T{},
                   std::move(option_rule)) {}

  std::optional<T> operator*() const { return given ? std::optional<T>(std::get<T>(value)) : std::nullopt; }
};

}  // namespace jetflow
