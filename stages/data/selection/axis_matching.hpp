#pragma once

#include <vector>

#include "data/selection/selection.hpp"

namespace jetflow::input {

/// The array with the most axes, on which all others are laid.
struct Grid {
  std::string field;
  Shape shape;
  Names stored_axes;  ///< The file's name for each axis, if it has them.
  Names given_axes;   ///< The user's, likewise.
  Names vectors;      ///< The coordinates that have one axis.
  Shape vector_lengths;

  int rank() const { return static_cast<int>(shape.size()); }

  /// Refuses with `problem`, and shows how to name the axes.
  [[noreturn]] void ask_for_axes(std::string_view problem) const;
};

/// Whether the user's word for an axis means this member.
bool names_member(const std::string& word, const Member& member);

/// The grid's axis for each of the member's: by name where there are names, and otherwise by length. Never guesses.
std::vector<int> match_axes(const Member& member, const Grid& grid, const std::vector<Member>& members);

}  // namespace jetflow::input
