#pragma once

#include <string>

#include "data/selection/selection.hpp"

// Guesses at what a file's variables are for. They are shown to the user, and never acted on unasked.
namespace jetflow::input {

struct Suggestion {
  Request request;
  std::string caution;  ///< What the user must check, if anything.

  /// Quoted for a POSIX shell.
  std::string flags() const;
};

Suggestion suggest_request(const Dataset& dataset);

/// Numbers, more than one, and not the cell boundaries of a NetCDF coordinate.
bool may_be_field(const Variable& variable);

/// Whether the array has several axes but repeats itself along one, as the coordinates from `meshgrid` do.
bool is_meshgrid(const Variable& variable);

}  // namespace jetflow::input
