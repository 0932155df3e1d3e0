#pragma once

#include <optional>
#include <string>
#include <vector>

#include "symmetry/whole/recognition.hpp"
#include "symmetry/whole/symbolic_fields.hpp"

namespace jetflow::exact {

/// A fraction where the number is one, and otherwise a decimal.
std::string exact_text(double number);

/// Such as `m x ∂x + 2u ∂u`. `letter` names the arbitrary function.
std::string field_text(const SymbolicField& field, const EquationSystem& system, const std::string& letter = {});

/// The terms, with the constants and the arbitrary function as part of their functions.
std::vector<Term> field_terms(const SymbolicField& field, const EquationSystem& system, const std::string& letter = {});

/// The family with its equations as the condition. `letters` name its functions. Empty when a coefficient is not
/// recognised.
std::optional<Family> family_text(const ConstrainedFamily& family, const EquationSystem& system,
                                  const Recognizer& recognizer, const std::vector<std::string>& letters);

}  // namespace jetflow::exact
