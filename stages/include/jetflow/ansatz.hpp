#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace jetflow {

/// The functions from which each component of a generator is combined. Coefficients go by direction, and within a
/// direction by function.
struct Ansatz {
  static constexpr std::string_view payload_name = "Ansatz";

  std::vector<std::string> variables;  ///< The independent ones, then the dependent ones. They are the directions too.
  std::vector<std::string> functions;  ///< Expressions in the variables, such as `1`, `t*x`, `x^2` or `sin(t)`.

  /// Where the data lie, for each variable. When given, the work is done in (variable − centre) / scale, so that
  /// units and offsets cost no accuracy. When empty, it is done in the functions as they stand.
  std::vector<double> centre;
  std::vector<double> scale;
};

}  // namespace jetflow
