#include "batch/axis.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace jetflow {
namespace {

constexpr double longest_range = 1e6;

Json range_values(const JsonObject& range) {
  const Json step = range.has("step") ? range.any("step") : Json(1);
  const auto is_whole = [](const Json& value) {
    return value.is_number_integer() && std::abs(value.get<double>()) < 1e15;
  };
  if (!is_whole(range.any("from")) || !is_whole(range.any("to")) || !is_whole(step) || step <= 0) {
    range.complain(R"(a range takes whole numbers "from" and "to", and a positive "step")");
    return Json::array();
  }
  const auto first = range.any("from").get<long long>();
  const auto last = range.any("to").get<long long>();
  if (static_cast<double>(last - first) / step.get<double>() >= longest_range) {
    range.complain(fmt::format("over the limit of {} values in a range", longest_range));
    return Json::array();
  }
  Json values = Json::array();
  for (long long value = first; value <= last; value += step.get<long long>()) values.push_back(value);
  return values;
}

}  // namespace

Axis read_axis(const std::string& name, const Json& value, const std::string& place, Problems& problems) {
  const std::size_t problems_before = problems.size();
  Axis axis{.name = name, .has_groups = value.is_object() && std::ranges::all_of(value, &Json::is_object)};
  if (axis.has_groups) {
    for (const auto& [label, settings] : value.items()) axis.steps.push_back({label, settings});
  } else {
    Json values = value.is_array() ? value : Json::array({value});
    if (value.is_object()) values = range_values({value, place, {"from", "to", "step"}, problems});
    for (const Json& item : values) axis.steps.push_back({item, Json::object({{name, item}})});
  }
  if (axis.steps.empty() && problems.size() == problems_before) problems.add(place + ": it has no values");
  return axis;
}

}  // namespace jetflow
