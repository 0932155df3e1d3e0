#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "output/formats/formula_text.hpp"

// The parts of a result in LaTeX. `names` are the columns of the jet space, as `latex_names` gives them.
namespace jetflow {

/// Prose in which nothing is taken for markup.
std::string latex_text(std::string_view raw);

std::string latex_name(const std::string& name);
std::vector<std::string> latex_names(const JetSpace& space);

/// An `align*` environment, or nothing for no lines.
std::string aligned(const std::vector<std::string>& lines);

std::string latex_relations(const Evidence& evidence, const std::vector<std::string>& names);
std::string latex_field(const Generator& generator, const Ansatz& ansatz, const std::vector<std::string>& names,
                        Digits digits);

}  // namespace jetflow
