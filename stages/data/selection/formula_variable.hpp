#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "data/formats/dataset.hpp"

namespace jetflow::input {

/// A variable that is computed from others of the file, such as `log(Ra)`.
struct FormulaVariable {
  Variable variable;
  std::vector<const Variable*> sources;
};

/// Whether the text has an operator or a bracket, or is a number.
bool may_be_formula(std::string_view text);

/// The names in a formula, and perhaps some numbers.
Names words_of_formula(std::string_view text);

/// A name for a formula that was given none: `log_Ra` for `log(Ra)`.
std::string name_of_formula(std::string_view text);

/// The sources must have one shape, or be single numbers. Outside the formula's domain its values are missing.
FormulaVariable formula_variable(std::string_view text, const Dataset& dataset, bool is_coordinate);

}  // namespace jetflow::input
