#pragma once

#include <string>
#include <vector>

#include "support/json.hpp"

namespace jetflow {

/// One of the things that vary in a batch.
struct Axis {
  struct Step {
    Json label;     ///< What the summary shows.
    Json settings;  ///< An object: the value of each parameter that this step sets.
  };

  std::string name;
  std::vector<Step> steps;
  bool has_groups = false;  ///< Its steps are named groups of settings, not values of the parameter `name`.
};

/// Reads an entry of "vary": a list, a range {"from", "to", "step"}, or named groups of settings.
Axis read_axis(const std::string& name, const Json& value, const std::string& place, Problems& problems);

}  // namespace jetflow
