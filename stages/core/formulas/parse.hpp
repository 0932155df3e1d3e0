#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "core/formulas/expression.hpp"
#include "core/formulas/tokens.hpp"

// Formulas as users type them: + − * / ^ ** ( ), superscripts, products without a sign (`2t`, `u u_x`), pi, atan2 and
// the elementary functions. `variables[i]` becomes variable i. A name may hold any characters; one that could be taken
// for something else goes in backticks. Faults are UserErrors that quote the text and give the place.
namespace jetflow {

Expression parse_expression(std::string_view text, const std::vector<std::string>& variables,
                            const WordMeaning& other_words = {});

/// Comparisons, also chained as in `0 < t <= 1`, joined by `and`, `or` and `not`. The value is 1 or 0.
Expression parse_condition(std::string_view text, const std::vector<std::string>& variables,
                           const WordMeaning& other_words = {});

}  // namespace jetflow
