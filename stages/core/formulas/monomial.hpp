#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/formulas/expression.hpp"
#include "jetflow/jet_space.hpp"

namespace jetflow {

/// The factors of an expression that is 1 or a product of variables and their whole powers.
std::optional<MultiIndex> as_monomial(const Expression& expression);

/// `1`, `t*x` or `x^2`. Names go in backticks where the text would otherwise be read as something else.
std::string monomial_text(const MultiIndex& factors, const std::vector<std::string>& variables);

}  // namespace jetflow
