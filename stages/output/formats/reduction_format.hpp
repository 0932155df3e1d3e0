#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "jetflow/context.hpp"
#include "jetflow/reduction.hpp"

// A reduction in the four formats of a result, and the parts that its report shares with them.
namespace jetflow {

std::string reduction_as_text(const Reduction& reduction, const Notes& notes);
std::string reduction_as_json(const Reduction& reduction, const Notes& notes);
std::string reduction_as_latex(const Reduction& reduction, const Notes& notes);
std::string reduction_as_sympy(const Reduction& reduction, const Notes& notes);

std::string_view reduction_question(const Reduction& reduction);

/// What the reduced equations leave out, or what it means that there are none.
std::vector<std::string> reduction_remarks(const Reduction& reduction);

/// The names that its formulas are written in.
std::vector<std::string> reduction_variables(const Reduction& reduction);

}  // namespace jetflow
