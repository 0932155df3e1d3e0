#pragma once

#include <string>
#include <unordered_map>
#include <utility>
#include <vector>

#include "data/formats/dataset.hpp"

namespace jetflow::input {

/// Numbers the labels `label_at(0)` to `label_at(count - 1)` in the order of their first use. An empty one is missing.
template <class LabelAt>
Values numbered_labels(Count count, const LabelAt& label_at) {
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
  values.real = array_of(std::move(numbers));
  return values;
}

}  // namespace jetflow::input
