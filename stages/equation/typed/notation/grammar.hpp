#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "equation/typed/notation/tree.hpp"

namespace jetflow::syntax {

/// Parses equations in any notation of docs/typed-equations.md. `declared` are the names that the user has given.
Equations parse_equations(std::string_view text, const std::vector<std::string>& declared);

}  // namespace jetflow::syntax
