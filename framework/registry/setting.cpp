#include "registry/setting.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cctype>
#include <cmath>
#include <filesystem>
#include <limits>

#include "support/text.hpp"

namespace jetflow {
namespace {

using Requirement = std::optional<std::string>;

std::optional<bool> parse_switch(std::string text) {
  for (char& c : text) c = static_cast<char>(std::tolower(static_cast<unsigned char>(c)));
  if (text == "true" || text == "yes" || text == "1") return true;
  if (text == "false" || text == "no" || text == "0") return false;
  return std::nullopt;
}

Requirement convert(const std::string& text, bool& value) {
  const std::optional<bool> parsed = parse_switch(text);
  if (!parsed) return "true or false";
  value = *parsed;
  return std::nullopt;
}

Requirement convert(const std::string& text, double& value) {
  const std::optional<double> parsed = parse_number(trimmed(text));
  if (!parsed) return "a finite number";
  value = *parsed;
  return std::nullopt;
}

Requirement convert(const std::string& text, int& value) {
  const std::optional<double> parsed = parse_number(trimmed(text));
  if (!parsed || *parsed != std::floor(*parsed)) return "a whole number";
  if (std::abs(*parsed) > std::numeric_limits<int>::max()) return "a whole number of at most 2147483647 in size";
  value = static_cast<int>(*parsed);
  return std::nullopt;
}

Requirement convert(const std::string& text, std::string& value) {
  value = text;
  return std::nullopt;
}

Requirement convert(const std::string& text, Names& value) {
  value = split_list(text);
  return std::nullopt;
}

Requirement convert(const std::string& text, InputFiles& value) {
  // A comma separates files, unless it is part of a file's name.
  std::error_code ignored;
  value.paths = std::filesystem::exists(text, ignored) ? Names{text} : split_list(text);
  return value.paths.empty() ? Requirement("the name of a file") : std::nullopt;
}

Requirement convert_list(const Names& list, OptionSlot::Value& value) {
  if (std::holds_alternative<Names>(value)) {
    value = list;
  } else if (std::holds_alternative<InputFiles>(value)) {
    if (list.empty()) return "at least one file";
    value = InputFiles{list};
  } else {
    return "a single value";
  }
  return std::nullopt;
}

}  // namespace

bool is_on(const Setting& setting) {
  const std::string text = setting_text(setting);
  return !text.empty() && parse_switch(text).value_or(true);
}

std::string setting_text(const Setting& setting) {
  if (const auto* list = std::get_if<Names>(&setting)) return fmt::to_string(fmt::join(*list, ","));
  return is_set(setting) ? std::get<std::string>(setting) : std::string();
}

std::string value_text(const OptionSlot::Value& value) {
  return std::visit(
      []<class T>(const T& held) {
        if constexpr (std::is_same_v<T, InputFiles>) {
          return setting_text(held.paths);
        } else if constexpr (std::is_same_v<T, Names>) {
          return setting_text(held);
        } else {
          return fmt::format("{}", held);
        }
      },
      value);
}

std::string type_text(const OptionSlot::Value& value) {
  constexpr std::array names{"boolean", "integer", "number", "text", "list", "files"};
  static_assert(names.size() == std::variant_size_v<OptionSlot::Value>);
  return names.at(value.index());
}

std::string rule_text(const Rule& rule) {
  if (rule.choices.size() == 1) return rule.choices.front();
  if (!rule.choices.empty()) return fmt::format("one of {}", fmt::join(rule.choices, ", "));
  if (rule.minimum && rule.maximum) return fmt::format("from {} to {}", *rule.minimum, *rule.maximum);
  if (rule.minimum) return fmt::format("at least {}", *rule.minimum);
  if (rule.maximum) return fmt::format("at most {}", *rule.maximum);
  return {};
}

Requirement violated_rule(const Rule& rule, const std::string& text) {
  if (!rule.choices.empty() && std::ranges::find(rule.choices, text) == rule.choices.end()) {
    return rule_text(rule) + suggestion(text, rule.choices);
  }
  if (!rule.minimum && !rule.maximum) return std::nullopt;
  const std::optional<double> number = parse_number(trimmed(text));
  if (!number) return "a number, " + rule_text(rule);
  if (*number < rule.minimum.value_or(*number) || *number > rule.maximum.value_or(*number)) return rule_text(rule);
  return std::nullopt;
}

Requirement assign(OptionSlot& option, const Setting& setting) {
  const auto* const list = std::get_if<Names>(&setting);
  Requirement unmet =
      list ? convert_list(*list, option.value)
           : std::visit([&](auto& value) { return convert(setting_text(setting), value); }, option.value);
  if (unmet) return unmet;
  const auto* const names = std::get_if<Names>(&option.value);
  for (const std::string& item : names ? *names : Names{setting_text(setting)}) {
    unmet = violated_rule(option.rule, item);
    if (unmet) return unmet;
  }
  option.given = true;
  return std::nullopt;
}

}  // namespace jetflow
