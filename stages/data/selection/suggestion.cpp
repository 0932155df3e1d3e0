#include "data/selection/suggestion.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "core/jets/time.hpp"
#include "core/numerics/limits.hpp"
#include "data/formats/names.hpp"
#include "support/text.hpp"

namespace jetflow::input {
namespace {

using VariableList = std::vector<const Variable*>;

std::string plain_name(const Variable& variable) { return folded(clean_name(variable.name, /*is_path=*/true)); }

bool is_called(const Variable& variable, std::initializer_list<std::string_view> usual_names) {
  return std::ranges::count(usual_names, plain_name(variable)) > 0;
}

bool is_time(const Variable& variable) {
  // In a table, a capital T is a temperature as often as a time.
  if (variable.name.starts_with('T') && plain_name(variable) == "t" && variable.shape.size() == 1)
    return variable.kind == Variable::Kind::date;
  return variable.kind == Variable::Kind::date || is_time_name(plain_name(variable));
}

bool is_place(const Variable& variable) { return is_called(variable, {"x", "y", "z", "r", "xx", "yy", "lat", "lon"}); }

bool is_label(const Variable& variable) {
  return is_called(variable,
                   {"run", "runid", "trajectory", "traj", "solution", "trial", "series", "case", "label", "id"});
}

/// Empty where the variable cannot be read.
std::optional<Array> numbers_of(const Variable& variable, bool as_labels = false) {
  const auto& load = as_labels && variable.load_labels ? variable.load_labels : variable.load;
  try {
    return load ? std::optional(load().real) : std::nullopt;
  } catch (const UserError&) {
    return std::nullopt;
  }
}

/// The shortest way to ask for this variable and no other, under a name that is not `taken` yet.
std::string entry_for(const Variable& variable, const Dataset& dataset, Names& taken) {
  const std::string position = positional_name(&variable - dataset.variables.data());
  const std::string clean = clean_name(variable.name, !dataset.is_table);
  const bool is_unique = variables_called(clean, dataset) == VariableList{&variable};
  std::string name = clean.empty() ? position : clean;
  while (std::ranges::count(taken, name) > 0) name += '2';
  taken.push_back(name);
  return is_unique && name == clean ? name : name + '=' + (dataset.is_table ? position : variable.name);
}

/// The roles, before they are put into words.
struct Casting {
  VariableList independent;
  VariableList dependent;
  VariableList labels;
  VariableList axes;  ///< Null for an axis without a coordinate. Empty unless the lengths leave a doubt.
};

/// Enough values for a guess, however large the array is.
std::vector<double> first_values(const Array& array) {
  std::vector<double> values(std::min<Count>(array.size(), 1 << 22));
  array.read(0, std::ssize(values), values.data());
  return values;
}

bool increases_steadily(const Array& array) {
  const std::vector<double> values = first_values(array);
  return std::ranges::adjacent_find(values, std::greater_equal()) == values.end();
}

/// Whether a column repeats its values, as on a grid, or is drawn at random. A solution does neither.
bool looks_sampled(const Array& array) {
  std::vector<double> values = first_values(array);
  std::erase_if(values, [](double value) { return std::isnan(value); });
  std::ranges::sort(values);
  const auto distinct = std::ranges::unique(values).begin() - values.begin();
  return is_scattered(array) || 2 * distinct <= std::ssize(values);
}

Casting cast_columns(const Dataset& dataset) {
  Casting casting;
  VariableList& free = casting.dependent;
  std::map<const Variable*, Array> columns;
  for (const Variable& variable : dataset.variables) {
    const bool is_number = variable.kind == Variable::Kind::number || variable.kind == Variable::Kind::date;
    const std::optional<Array> array =
        is_number || is_label(variable) ? numbers_of(variable, is_label(variable)) : std::nullopt;
    const Extent extent = array ? extent_of(*array) : Extent{};
    if (!array || !(extent.lowest < extent.highest)) continue;
    columns.emplace(&variable, *array);
    if (!is_label(variable)) free.push_back(&variable);
    if (is_label(variable) && casting.labels.empty() && looks_sampled(*array)) casting.labels = {&variable};
  }
  if (free.size() < 2) return {};
  const auto time = std::ranges::find_if(free, [](const Variable* column) { return is_time(*column); });
  const Variable* const first = time == free.end() ? free.front() : *time;
  casting.independent = {first};
  std::erase_if(free, [&](const Variable* column) { return column == first || column->kind == Variable::Kind::date; });

  // t,x,u is a field and t,x,y a trajectory. The field's x is sampled, and something is left to depend on it.
  const auto is_coordinate = [&](const Variable* column) { return is_place(*column) || !dataset.has_names; };
  const bool is_orbit = dataset.has_names && std::ranges::all_of(free, is_coordinate) && is_time(*first);
  while (free.size() > 1 && !is_orbit && is_coordinate(free.front()) && looks_sampled(columns.at(free.front()))) {
    if (increases_steadily(columns.at(first)) && !is_scattered(columns.at(free.front()))) break;
    casting.independent.push_back(free.front());
    free.erase(free.begin());
  }
  return casting;
}

/// The vector that gives the coordinates along one axis of the field, among those not yet `used`. Of equals it
/// takes the one that usually comes last.
const Variable* coordinate_along(const Variable& field, std::size_t axis, const Dataset& dataset,
                                 const VariableList& used) {
  const Variable* best = nullptr;
  int best_merit = -1;
  for (const Variable& variable : dataset.variables) {
    if (!variable.load || squeezed(variable.shape) != Shape{field.shape[axis]} || is_label(variable)) continue;
    if (std::ranges::count(used, &variable) > 0) continue;
    if (!field.axes.empty() && !variable.axes.empty() && variable.axes != Names{field.axes[axis]}) continue;
    const std::optional<Array> array = numbers_of(variable);
    const int merit =
        (is_place(variable) ? 4 : 0) + (is_time(variable) ? 2 : 0) + (array && increases_steadily(*array) ? 1 : 0);
    if (array && merit >= best_merit) std::tie(best, best_merit) = std::pair(&variable, merit);
  }
  return best;
}

Casting cast_arrays(const Dataset& dataset) {
  const auto size_as_field = [](const Variable& variable) {
    return may_be_field(variable) ? element_count(variable.shape) : 0;
  };
  const Variable& field = *std::ranges::max_element(dataset.variables, {}, size_as_field);
  const Shape shape = squeezed(field.shape);
  if (shape.size() < 2 || !may_be_field(field)) return {};

  Casting casting;
  VariableList meshes;
  for (const Variable& variable : dataset.variables) {
    if (!may_be_field(variable) || squeezed(variable.shape) != shape) continue;
    (is_meshgrid(variable) ? meshes : casting.dependent).push_back(&variable);
  }
  // From the last axis, because it is the first that may number solutions.
  for (std::size_t axis = field.shape.size(); axis-- > 0;) {
    if (field.shape[axis] > 1)
      casting.axes.insert(casting.axes.begin(), coordinate_along(field, axis, dataset, casting.axes));
  }
  casting.independent = casting.axes;
  std::erase(casting.independent, nullptr);
  if (meshes.size() >= casting.independent.size()) {
    casting.independent = meshes;
    casting.axes.clear();
  }
  if (casting.independent.empty() && casting.dependent.size() > 1) {
    const auto rest =
        std::ranges::stable_partition(casting.dependent, [](auto* v) { return is_time(*v) || is_place(*v); });
    const auto end = rest.empty() ? casting.dependent.begin() + 1 : rest.begin();
    casting.independent.assign(casting.dependent.begin(), end);
    casting.dependent.erase(casting.dependent.begin(), end);
  }
  std::ranges::stable_partition(casting.independent, [](const Variable* variable) { return is_time(*variable); });

  const bool has_twins =
      std::ranges::any_of(shape, [&](Count length) { return std::ranges::count(shape, length) > 1; });
  const bool runs_lead = std::ranges::is_partitioned(casting.axes, std::logical_not());
  if (runs_lead && (!has_twins || !field.axes.empty())) casting.axes.clear();
  return casting;
}

bool has_grid(const Dataset& dataset) {
  return std::ranges::any_of(dataset.variables, [](const Variable& variable) {
    return may_be_field(variable) && squeezed(variable.shape).size() > 1;
  });
}

}  // namespace

std::string Suggestion::flags() const {
  Names words;
  const auto add = [&](std::string_view flag, const Names& list) {
    if (!list.empty()) words.push_back(fmt::format("--{} {}", flag, shell_word(joined(list, ","))));
  };
  add("independent", request.independent.empty() ? Names{"t", "x"} : request.independent);
  add("dependent", request.dependent);
  add("by", request.by);
  add("axes", request.axes);
  return joined(words, " ");
}

Suggestion suggest_request(const Dataset& dataset) {
  Casting casting = has_grid(dataset) ? cast_arrays(dataset) : cast_columns(dataset);
  std::erase_if(casting.dependent, [](const Variable* variable) { return variable->is_auxiliary; });
  if (casting.independent.empty() || casting.dependent.empty()) return {};
  const std::size_t room = jetflow::limits::variables / 2;
  casting.dependent.resize(std::min(casting.dependent.size(), room));

  Suggestion suggestion;
  Names taken;
  std::map<const Variable*, std::string> names{{nullptr, "run"}};
  const auto entries = [&](const VariableList& list) {
    Names all;
    for (const Variable* const variable : list) {
      all.push_back(entry_for(*variable, dataset, taken));
      names[variable] = taken.back();
    }
    return all;
  };
  Request& request = suggestion.request;
  request.independent = entries(casting.independent);
  request.dependent = entries(casting.dependent);
  request.by = entries(casting.labels);
  for (const Variable* const variable : casting.axes) request.axes.push_back(names[variable]);
  if (!request.axes.empty()) suggestion.caution = "The file does not say which axis is which: check --axes.";
  if (!dataset.has_names) suggestion.caution = "The columns have no names: give them yours with --columns.";
  return suggestion;
}

bool may_be_field(const Variable& variable) {
  return variable.kind == Variable::Kind::number && element_count(variable.shape) > 1 &&
         !variable.name.ends_with("_bnds") && !variable.name.ends_with("_bounds");
}

bool is_meshgrid(const Variable& variable) {
  const std::optional<Array> array = squeezed(variable.shape).size() > 1 ? numbers_of(variable) : std::nullopt;
  for (int axis = 0; array && axis < array->rank(); ++axis) {
    if (array->shape[axis] > 1 && !varies_along(*array, axis)) return true;
  }
  return false;
}

}  // namespace jetflow::input
