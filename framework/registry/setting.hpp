#pragma once

#include <map>
#include <optional>
#include <string>
#include <variant>

#include "jetflow/option.hpp"

namespace jetflow {

/// A value as a file or a command line gives it: nothing, a text or a list. It gets its type from the option that
/// takes it, so `--set count=3` and `"count": 3` are the same.
using Setting = std::variant<std::monostate, std::string, Names>;

/// By the name of a parameter, or by "stage.option".
using Settings = std::map<std::string, Setting>;

inline bool is_set(const Setting& setting) { return !std::holds_alternative<std::monostate>(setting); }

/// Set, and neither empty nor false.
bool is_on(const Setting& setting);

/// A list is joined with commas.
std::string setting_text(const Setting& setting);

/// An option's value as a setting would give it.
std::string value_text(const OptionSlot::Value& value);

/// "integer", "list of files", …
std::string type_text(const OptionSlot::Value& value);

/// "at least 2", "one of a, b", or nothing.
std::string rule_text(const Rule& rule);

/// What `text` would have to be to satisfy `rule`, when it does not.
std::optional<std::string> violated_rule(const Rule& rule, const std::string& text);

/// Gives `option` its value. When it cannot, returns what the value must be, such as "a whole number".
std::optional<std::string> assign(OptionSlot& option, const Setting& setting);

}  // namespace jetflow
