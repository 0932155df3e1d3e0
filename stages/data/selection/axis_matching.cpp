#include "data/selection/axis_matching.hpp"

#include <algorithm>

#include "data/formats/names.hpp"
#include "support/text.hpp"
#include "support/unicode.hpp"

namespace jetflow::input {
namespace {

/// For each axis of an array, the axis of the grid.
using Placement = std::vector<int>;

/// All ways to lay the member's axes on different axes of the grid with the same length and, if both have one, name.
std::vector<Placement> placements_of(const Member& member, const Grid& grid) {
  const Shape& shape = member.values.real.shape;
  const bool by_name = !member.axes.empty() && !grid.stored_axes.empty();
  std::vector<Placement> all{{}};
  for (std::size_t own = 0; own < shape.size(); ++own) {
    std::vector<Placement> longer;
    for (const Placement& placement : all) {
      for (int axis = 0; axis < grid.rank(); ++axis) {
        if (grid.shape[axis] != shape[own] || std::ranges::count(placement, axis) > 0) continue;
        if (by_name && member.axes[own] != grid.stored_axes[axis]) continue;
        longer.push_back(placement);
        longer.back().push_back(axis);
      }
    }
    all = std::move(longer);
  }
  return all;
}

/// Keeps those that pass the test, unless none does.
template <class Test>
void prefer(std::vector<Placement>& placements, const Test& test) {
  if (std::ranges::any_of(placements, test)) std::erase_if(placements, std::not_fn(test));
}

}  // namespace

void Grid::ask_for_axes(std::string_view problem) const {
  // Each vector takes the last free axis of its length. A short axis after all of them looks like components.
  constexpr Count most_components = 8;
  Names example(shape.size(), "run");
  for (std::size_t i = vectors.size(); i-- > 0;) {
    std::size_t axis = shape.size();
    while (axis > 0 && (example[axis - 1] != "run" || shape[axis - 1] != vector_lengths[i])) --axis;
    if (axis > 0) example[axis - 1] = vectors[i];
  }
  if (!shape.empty() && example.back() == "run" && shape.back() <= most_components) example.back() = "component";
  refuse(
      "{}; name the axes of {} ({}) in their order, as in --axes {}, where run numbers solutions, component "
      "numbers the parts of a vector and point is any other",
      problem, excerpt(field), shape_text(shape), shell_word(joined(example, ",")));
}

bool names_member(const std::string& word, const Member& member) {
  return word == member.name || word == member.source;
}

std::vector<int> match_axes(const Member& member, const Grid& grid, const std::vector<Member>& members) {
  const Shape& shape = member.values.real.shape;
  const auto named = std::ranges::find_if(grid.given_axes, [&](auto& word) { return names_member(word, member); });
  if (shape.size() == 1 && named != grid.given_axes.end()) {
    const auto axis = static_cast<int>(named - grid.given_axes.begin());
    if (grid.shape[axis] == shape[0]) return {axis};
    refuse("--axes makes {} axis {} of {} ({}), but it has {} values", excerpt(member.source), axis + 1,
           excerpt(grid.field), shape_text(grid.shape), shape[0]);
  }
  std::vector<Placement> placements = placements_of(member, grid);
  if (placements.empty()) {
    refuse("{} ({}) fits no axes of {} ({})", excerpt(member.source), shape_text(shape), excerpt(grid.field),
           shape_text(grid.shape));
  }
  prefer(placements, [](const Placement& placement) { return std::ranges::is_sorted(placement); });
  if (!grid.given_axes.empty() && placements.size() > 1) {
    const auto is_taken = [&](int axis) {
      return std::ranges::any_of(members, [&](auto& other) { return names_member(grid.given_axes[axis], other); });
    };
    const auto is_run = [&](int axis) { return grid.given_axes[axis] == "run"; };
    // An axis that another vector has claimed is no place for this one.
    if (shape.size() == 1) prefer(placements, [&](const Placement& placement) { return !is_taken(placement[0]); });
    const bool follows_runs = member.role == Role::label || member.role == Role::parameter;
    prefer(placements,
           [&](const Placement& placement) { return std::ranges::any_of(placement, is_run) == follows_runs; });
  }
  if (placements.size() > 1) {
    grid.ask_for_axes(fmt::format("{} ({}) fits more than one axis", excerpt(member.source), shape_text(shape)));
  }
  return placements.front();
}

}  // namespace jetflow::input
