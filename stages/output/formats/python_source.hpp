#pragma once

#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "jetflow/symmetries.hpp"

// The parts of a result as a Python module. `names` are the columns of the jet space, as `python_names` gives them.
namespace jetflow {

/// A JSON string is a Python one too, so users' text never becomes code.
std::string python_string(std::string_view text);

/// Each name itself where Python allows that and it is free, and otherwise `v1`, `v2`, … by its position.
std::vector<std::string> python_names(const std::vector<std::string>& columns, std::set<std::string> taken);

/// The start of the module, which imports SymPy and defines the names.
std::string python_symbols(const std::vector<std::string>& columns, const std::vector<std::string>& names);

/// The assignment of a list of expressions, and of a list of strings.
std::string python_list(std::string_view name, const std::vector<std::string>& items);
std::string python_texts(std::string_view name, std::vector<std::string> texts);

/// A dictionary from direction to component.
std::string python_field(const Generator& generator, const Ansatz& ansatz, const std::vector<std::string>& names);

/// The left sides of the relations that were used.
std::vector<std::string> python_relations(const Evidence& evidence, const std::vector<std::string>& names);

}  // namespace jetflow
