#pragma once

#include "jetflow/option.hpp"
#include "support/json.hpp"

namespace jetflow {

inline Json value_json(const OptionSlot::Value& value) {
  return std::visit(
      []<class T>(const T& held) {
        if constexpr (std::is_same_v<T, InputFiles>) {
          return Json(held.paths);
        } else {
          return Json(held);
        }
      },
      value);
}

/// The rule's "minimum", "maximum" and choices, as far as it has them.
inline Json rule_json(const Rule& rule, const std::string& key_for_choices) {
  Json json = Json::object();
  if (rule.minimum) json["minimum"] = *rule.minimum;
  if (rule.maximum) json["maximum"] = *rule.maximum;
  if (!rule.choices.empty()) json[key_for_choices] = rule.choices;
  return json;
}

}  // namespace jetflow
