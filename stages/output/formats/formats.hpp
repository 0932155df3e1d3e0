#pragma once

#include <string>

#include "jetflow/context.hpp"
#include "jetflow/symmetries.hpp"

namespace jetflow {

/// For a person at a terminal.
std::string result_as_text(const Symmetries& symmetries, const Notes& notes);

/// Everything, with every digit.
std::string result_as_json(const Symmetries& symmetries, const Notes& notes);

/// A fragment for a document that loads amsmath.
std::string result_as_latex(const Symmetries& symmetries, const Notes& notes);

/// A Python module that defines the symbols, generators and relations.
std::string result_as_sympy(const Symmetries& symmetries, const Notes& notes);

}  // namespace jetflow
