#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "core/formulas/generator_text.hpp"
#include "equation/typed/equation_system.hpp"
#include "jetflow/symmetries.hpp"

namespace jetflow::reduction {

/// The names that a typed formula may hold, and what each stands for.
struct Vocabulary {
  std::vector<std::string> names;
  std::vector<Expression> meanings;
};

/// The columns of `space`, the constants of `symbols`, and the names that `declared` gives a value, as in `c=2`.
Vocabulary vocabulary_of(const JetSpace& space, const Symbols& symbols, const std::vector<std::string>& declared);

/// Adds the constants that a generator holds and its equation does not: those that are `declared`, and single letters
/// that are not usual for variables. Returns the letters.
std::vector<std::string> add_constants(std::string_view text, const std::vector<std::string>& declared,
                                       EquationSystem& system);

/// Reads a field whose coefficients may hold the vocabulary's constants. X1, X2, … are the `known` generators.
VectorField read_field(std::string_view text, const Vocabulary& vocabulary, const JetSpace& space,
                       const std::vector<Generator>& known);

Generator generator_of(const VectorField& field, const EquationSystem& system);

/// The field that a generator's terms spell, with one component for each variable of `space`.
VectorField field_of(const Generator& generator, const JetSpace& space, const std::vector<std::string>& names);

}  // namespace jetflow::reduction
