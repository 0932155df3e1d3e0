#pragma once

#include <string>
#include <string_view>
#include <unordered_map>
#include <utility>
#include <vector>

#include "data/formats/dataset.hpp"

namespace jetflow::input {

/// Numbers the labels `label_at(0)`, `label_at(1)`, … of an array by their first use. An empty one is missing.
template <class LabelAt>
Values numbered_labels(const Shape& shape, const LabelAt& label_at) {
  const auto count = static_cast<Count>(element_count(shape));
  Values values;
  std::vector<double> numbers(count, missing_value);
  std::unordered_map<std::string, double> known;
  for (Count i = 0; i < count; ++i) {
    std::string label(label_at(i));
    if (label.empty()) continue;
    const auto [entry, is_new] = known.try_emplace(label, static_cast<double>(known.size()));
    if (is_new) values.labels.push_back(std::move(label));
    numbers[i] = entry->second;
  }
  values.real = array_of(std::move(numbers), shape);
  return values;
}

/// The label in a field of fixed width, which is padded with zeros or blanks.
inline std::string_view unpadded(std::string_view field) {
  field = field.substr(0, field.find('\0'));
  return field.substr(0, field.find_last_not_of(' ') + 1);
}

}  // namespace jetflow::input
