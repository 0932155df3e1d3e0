#pragma once

#include <vector>

#include "data/formats/dataset.hpp"
#include "support/unicode.hpp"
#include "target.hpp"

namespace jetflow::fuzz {

/// Reads every element of every variable, which must have the shape that was listed.
inline void read_all(const std::vector<input::Variable>& variables) {
  for (const input::Variable& variable : variables) {
    require(is_utf8(variable.name));
    for (const auto& load : {variable.load, variable.load_labels}) {
      try {
        if (!load) continue;
        const input::Values values = load();
        require(values.real.shape == variable.shape);
        input::extent_of(values.real);
        input::extent_of(values.imaginary.value_or(values.real));
      } catch (const UserError& error) {
        require(is_utf8(error.what()));
      }
    }
  }
}

}  // namespace jetflow::fuzz
