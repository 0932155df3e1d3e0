#include "data/selection/grid.hpp"

#include <algorithm>
#include <numeric>

#include "core/numerics/limits.hpp"
#include "data/formats/names.hpp"
#include "data/selection/axis_matching.hpp"
#include "support/text.hpp"
#include "support/unicode.hpp"

namespace jetflow::input {
namespace {

template <class Change>
void change_arrays(Member& member, const Change& change) {
  member.values.real = change(member.values.real);
  if (member.values.imaginary) member.values.imaginary = change(*member.values.imaginary);
}

void take_slice(Member& member, int axis, Count position) {
  change_arrays(member, [&](const Array& array) { return array.slice(axis, position); });
  if (!member.axes.empty()) member.axes.erase(member.axes.begin() + axis);
}

void squeeze(Member& member) {
  for (int axis = member.values.real.rank() - 1; axis >= 0; --axis) {
    if (member.values.real.shape[axis] == 1) take_slice(member, axis, 0);
  }
}

/// Axis i of the member becomes axis `placement[i]` of `shape`, and its values repeat along the others.
void place(Member& member, const std::vector<int>& placement, const Shape& shape) {
  change_arrays(member, [&](Array array) {
    Shape strides(shape.size(), 0);
    for (std::size_t own = 0; own < placement.size(); ++own) strides[placement[own]] = array.strides[own];
    array.shape = shape;
    array.strides = std::move(strides);
    return array;
  });
}

/// Each field y with an axis called `component` becomes y1, y2, ….
void split_components(std::vector<Member>& members, Names& axes) {
  const auto word = std::ranges::find(axes, "component");
  if (word == axes.end()) return;
  const auto axis = static_cast<int>(word - axes.begin());
  std::vector<Member> parts;
  for (const Member& member : members) {
    const Array& array = member.values.real;
    const bool is_split = member.role == Role::dependent && array.rank() == std::ssize(axes);
    if (!is_split) parts.push_back(member);
    if (is_split && array.shape[axis] > jetflow::limits::variables) {
      refuse("--axes gives {} {} components, past the limit of {}", excerpt(member.source), array.shape[axis],
             jetflow::limits::variables);
    }
    for (Count i = 0; is_split && i < array.shape[axis]; ++i) {
      parts.push_back(member);
      parts.back().name += std::to_string(i + 1);
      take_slice(parts.back(), axis, i);
    }
  }
  members = std::move(parts);
  axes.erase(word);
}

Grid grid_of(const std::vector<Member>& members, Names axes) {
  const Member& field = *std::ranges::max_element(members, {}, [](const Member& member) {
    return member.role == Role::dependent ? member.values.real.rank() : -1;
  });
  Grid grid{field.source, field.values.real.shape, field.axes, std::move(axes)};
  for (const Member& member : members) {
    if (!member.is_coordinate() || member.values.real.rank() != 1) continue;
    grid.vectors.push_back(member.name);
    grid.vector_lengths.push_back(member.values.real.size());
  }
  if (!grid.given_axes.empty() && grid.given_axes.size() != grid.shape.size()) {
    grid.ask_for_axes(fmt::format("--axes has {}", counted(std::ssize(grid.given_axes), "name")));
  }
  // Users may call the axis of the solutions anything, so long as the variables keep their own names.
  for (std::string& word : grid.given_axes) {
    const auto is_named = [&](const Member& member) { return names_member(word, member); };
    if (word != "point" && std::ranges::none_of(members, is_named)) word = "run";
  }
  return grid;
}

/// The first member that passes the test and varies along the axis, or the end.
template <class Test>
auto first_varying(const std::vector<Member>& members, int axis, const Test& test) {
  return std::ranges::find_if(members, [&](const Member& member) {
    return std::invoke(test, member) && varies_along(member.values.real, axis);
  });
}

bool is_labelled(const std::vector<Member>& members, int axis) {
  return first_varying(members, axis, [](const Member& member) { return member.role == Role::label; }) != members.end();
}

/// How many of the axes along which coordinates vary can be one solution's. Random points need just one.
Count axes_of_one_solution(const std::vector<Member>& members) {
  Count parameters = 0;
  Count independent = 0;
  bool any_is_random = false;
  bool all_use_last_axis = true;
  for (const Member& member : members) {
    if (member.role == Role::parameter) ++parameters;
    if (member.role != Role::independent) continue;
    const Array& array = member.values.real;
    ++independent;
    any_is_random = any_is_random || is_scattered(array);
    all_use_last_axis = all_use_last_axis && varies_along(array, array.rank() - 1);
  }
  return parameters + (any_is_random && all_use_last_axis ? 1 : independent);
}

/// Which axes number solutions: those that the user names so, and leading ones that no coordinate needs.
std::vector<bool> run_axes(const std::vector<Member>& members, const Grid& grid) {
  std::vector<bool> is_run(grid.rank(), false);
  const bool is_bare_cloud = members.front().role != Role::independent;
  if (!grid.given_axes.empty()) {
    for (int axis = 0; axis < grid.rank(); ++axis) is_run[axis] = grid.given_axes[axis] == "run";
    return is_run;
  }
  if (grid.rank() < 2 || is_bare_cloud) return is_run;
  Count room = axes_of_one_solution(members);
  for (int axis = grid.rank() - 1; axis >= 0; --axis) {
    if (is_labelled(members, axis)) continue;
    is_run[axis] = room == 0 || first_varying(members, axis, &Member::is_coordinate) == members.end();
    if (!is_run[axis]) --room;
  }
  const auto misplaced = std::ranges::is_sorted_until(is_run, std::greater());
  if (misplaced != is_run.end()) {
    grid.ask_for_axes(fmt::format("no independent variable varies along axis {}", misplaced - is_run.begin() + 1));
  }
  return is_run;
}

void add_run_label(std::vector<Member>& members, const Grid& grid, int axis, const Reading& reading) {
  for (const Member& member : members) {
    const Shape& strides = member.values.real.strides;
    const bool lies_along = strides[axis] != 0 && std::ranges::count(strides, 0) == grid.rank() - 1;
    if (member.role != Role::independent || !lies_along) continue;
    grid.ask_for_axes(fmt::format("{} lies along an axis that numbers solutions", excerpt(member.name)));
  }
  const Count runs = grid.shape[axis];
  std::vector<double> numbers(runs);
  std::iota(numbers.begin(), numbers.end(), 1.0);
  members.push_back({"run", Role::label, "run", {}, {array_of(std::move(numbers))}});
  place(members.back(), {axis}, grid.shape);
  if (!grid.given_axes.empty()) return;
  // ODE solvers put the components of one solution there.
  constexpr Count most_components = 4;
  if (runs > most_components || grid.rank() > 2) return;
  reading.warn(
      fmt::format("the first axis of {} is taken to number {} solutions; if it numbers the components of one, "
                  "give --axes component,{}",
                  excerpt(grid.field), runs, members.front().name));
}

/// Solutions first, then the coordinates in their order: the rows do not depend on how the file was laid out.
void order_axes(std::vector<Member>& members, const Grid& grid) {
  std::vector<std::pair<Count, int>> keys;
  for (int axis = 0; axis < grid.rank(); ++axis) {
    const Count coordinate = first_varying(members, axis, &Member::is_coordinate) - members.cbegin();
    keys.emplace_back(is_labelled(members, axis) ? -1 : coordinate, axis);
  }
  std::ranges::sort(keys);
  std::vector<int> placement(grid.rank());
  Shape shape;
  for (const auto& [key, axis] : keys) {
    placement[axis] = static_cast<int>(shape.size());
    shape.push_back(grid.shape[axis]);
  }
  for (Member& member : members) place(member, placement, shape);
}

}  // namespace

void align_members(std::vector<Member>& members, Names axes, const Reading& reading) {
  for (Member& member : members) squeeze(member);
  split_components(members, axes);
  const Grid grid = grid_of(members, std::move(axes));
  for (Member& member : members) place(member, match_axes(member, grid, members), grid.shape);
  const std::vector<bool> is_run = run_axes(members, grid);
  for (int axis = 0; axis < grid.rank(); ++axis) {
    if (is_run[axis]) add_run_label(members, grid, axis, reading);
  }
  if (grid.rank() > 1) order_axes(members, grid);
}

}  // namespace jetflow::input
