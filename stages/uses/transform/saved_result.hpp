#pragma once

#include <string>
#include <vector>

#include "core/formulas/generator_text.hpp"

namespace jetflow {

struct SavedResult {
  std::vector<VectorField> generators;
  bool is_ambiguous = false;
};

/// Reads a result JSON, with its generators as fields in `variables`. One whose coefficients were all recognised as
/// simple fractions is taken as it was shown, and any other as it was measured.
SavedResult read_saved_result(const std::string& path, const std::vector<std::string>& variables);

/// The same for the JSON text of one generator.
VectorField parse_saved_generator(const std::string& text, const std::vector<std::string>& variables);

}  // namespace jetflow
