#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "data/formats/tables/dialect.hpp"

namespace jetflow::input {

struct FlatText {
  std::string text;  ///< Line for line like the original.
  VectorColumns vectors;
};

/// If most rows have vectors in brackets, as in `0.1 (1 0 2)` or `0.1,"[1, 0, 2]"`, gives each component its own cell.
std::optional<FlatText> with_flat_vectors(std::string_view text);

/// The same for text that is known to have vectors.
std::string flattened(std::string_view text);

}  // namespace jetflow::input
