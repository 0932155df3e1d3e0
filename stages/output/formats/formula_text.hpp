#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "core/formulas/typeset.hpp"
#include "jetflow/symmetries.hpp"

// Fields and invariants in any notation. `names` are the variables, already written in that notation.
namespace jetflow {

enum class Digits : std::uint8_t {
  tidy,      ///< `2/5`
  measured,  ///< `0.400(2)`
};

enum class Numbers : std::uint8_t {
  decimals,   ///< `t^0.4`, where the decimal is short.
  fractions,  ///< `t^(2/5)`, which SymPy takes as exact.
};

/// `directions` are the operators ∂t, ∂x, … in that notation.
std::string typeset_field(const Generator& generator, const Ansatz& ansatz, const std::vector<std::string>& names,
                          const std::vector<std::string>& directions, Notation notation, Digits digits);

/// The generator with its refitted coefficients, for a terminal: `t ∂t + 0.400(2) R ∂R`.
std::string measured_text(const Generator& generator, const Ansatz& ansatz);

/// A formula in `variables`, with roots and thirds as people write them: `u·√t`, `x/t^(1/3)`.
std::string typeset_formula(std::string_view formula, const std::vector<std::string>& variables,
                            const std::vector<std::string>& names, Notation notation,
                            Numbers numbers = Numbers::decimals);

/// The formula as text that SymPy's `sympify` reads. A name that Python would not take becomes `Symbol("…")`.
std::string sympifiable(std::string_view formula, const std::vector<std::string>& variables,
                        Numbers numbers = Numbers::decimals);

/// The same for the sum of a relation's terms, with all their digits. `constants` are as in Evidence.
std::string sympifiable_sum(const Relation& relation, const JetSpace& space, const std::vector<std::string>& constants);

/// Whether it has only ASCII letters, digits and underscores, and begins with a letter.
bool is_python_identifier(std::string_view name);
bool is_python_keyword(std::string_view name);

}  // namespace jetflow
