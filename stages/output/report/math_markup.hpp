#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "jetflow/symmetries.hpp"
#include "output/formats/formula_text.hpp"

// Formulas as HTML, with variables in italics and directions as subscripts.
namespace jetflow {

std::string variable_markup(std::string_view name);

/// X₁ for position 0.
std::string generator_name_markup(std::size_t position);

std::string generator_markup(const Generator& generator, const Ansatz& ansatz, Digits digits = Digits::tidy);
std::string formula_markup(const std::string& formula, const std::vector<std::string>& variables,
                           Numbers numbers = Numbers::decimals);
std::vector<std::string> collapse_markup(const Symmetries& symmetries);
std::string bracket_markup(const Bracket& bracket);
std::string relation_markup(const Relation& relation, const Evidence& evidence);

/// The sum of a relation's terms. `constants` are as in Evidence.
std::string sum_markup(const Relation& relation, const JetSpace& space, const std::vector<std::string>& constants);

}  // namespace jetflow
