#pragma once

#include <algorithm>

#include "jetflow/matrix.hpp"
#include "jetflow/symmetries.hpp"

namespace jetflow {

/// A generator's measured coefficients, in the order of its ansatz.
inline Vector coefficients_of(const Generator& generator, const Ansatz& ansatz) {
  const auto position = [](const std::vector<std::string>& names, const std::string& name) {
    return std::ranges::find(names, name) - names.begin();
  };
  const Index functions = std::ssize(ansatz.functions);
  Vector coefficients = Vector::Zero(functions * std::ssize(ansatz.variables));
  for (const auto& [direction, function, coefficient] : generator.terms) {
    coefficients[position(ansatz.variables, direction) * functions + position(ansatz.functions, function)] =
        coefficient;
  }
  return coefficients;
}

}  // namespace jetflow
