#pragma once

#include <cmath>
#include <functional>
#include <string>
#include <utility>
#include <vector>

#include "data/formats/dataset.hpp"

namespace jetflow::input {

/// The numbers in one of a variable's attributes; none if it is absent.
using Attributes = std::function<std::vector<double>(const std::string& name)>;

/// The values that the CF conventions for NetCDF give to an array that was stored as `stored`.
inline Values conventional_values(Array array, const ElementType& stored, const Attributes& attributes) {
  const auto first_or = [&](const std::string& name, double fallback) {
    const std::vector<double> numbers = attributes(name);
    return numbers.empty() ? fallback : numbers.front();
  };
  Packing& packing = array.packing;
  packing.scale = first_or("scale_factor", 1);
  packing.offset = first_or("add_offset", 0);
  const std::vector<double> range = attributes("valid_range");
  packing.lowest = range.size() == 2 ? range[0] : first_or("valid_min", packing.lowest);
  packing.highest = range.size() == 2 ? range[1] : first_or("valid_max", packing.highest);

  const bool is_real = stored.kind == ElementType::Kind::real;
  constexpr double default_fill = 0x1.ep122;  // What NetCDF leaves in real cells that were never written.
  if (is_real) packing.gaps.push_back(default_fill);
  for (const char* const name : {"_FillValue", "missing_value"}) {
    for (const double gap : attributes(name)) {
      packing.gaps.push_back(is_real && stored.size == 4 ? static_cast<float>(gap) : gap);
    }
  }
  Rounding rounding = stored.rounding();
  rounding.absolute *= std::abs(packing.scale);
  return {std::move(array), std::nullopt, rounding};
}

}  // namespace jetflow::input
