#pragma once

#include <string>
#include <vector>

#include "symmetry/whole/symbolic_fields.hpp"

namespace jetflow::exact {

/// A fraction where the number is one, and otherwise a decimal.
std::string exact_text(double number);

/// Such as `m x ∂x + 2u ∂u`. `letter` names the arbitrary function.
std::string field_text(const SymbolicField& field, const EquationSystem& system, const std::string& letter = {});

/// The terms, with the constants and the arbitrary function as part of their functions.
std::vector<Term> field_terms(const SymbolicField& field, const EquationSystem& system, const std::string& letter = {});

}  // namespace jetflow::exact
