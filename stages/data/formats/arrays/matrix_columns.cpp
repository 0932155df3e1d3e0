#include "data/formats/arrays/matrix_columns.hpp"

#include <algorithm>
#include <memory>

#include "data/formats/names.hpp"
#include "support/text.hpp"

namespace jetflow::input {
namespace {

/// With more columns than this, a matrix without names is taken for a field on a grid.
constexpr Count most_unnamed_columns = 32;

std::optional<int> column_axis(const Variable& variable, const Names& names) {
  const Shape& shape = variable.shape;
  if (variable.kind != Variable::Kind::number || squeezed(shape).size() < 2) return std::nullopt;
  const int last = static_cast<int>(shape.size()) - 1;
  if (names.empty()) {
    const int axis =
        shape.front() > 1 && shape.front() < shape.back() && shape.back() > most_unnamed_columns ? 0 : last;
    return shape[axis] <= most_unnamed_columns ? std::optional(axis) : std::nullopt;
  }
  if (shape.back() == std::ssize(names)) return last;
  return shape.front() == std::ssize(names) ? std::optional(0) : std::nullopt;
}

std::vector<Variable> columns_of(const Variable& matrix, int axis, const Names& names) {
  const auto loaded = std::make_shared<std::optional<Values>>();
  std::vector<Variable> columns;
  for (Count i = 0; i < matrix.shape[axis]; ++i) {
    Variable& column = columns.emplace_back(matrix);
    column.name = names.empty() ? positional_name(i) : names[i];
    column.shape.erase(column.shape.begin() + axis);
    column.axes.clear();
    column.load = [loaded, load = matrix.load, axis, i] {
      if (!*loaded) *loaded = load();
      Values values = **loaded;
      values.real = values.real.slice(axis, i);
      if (values.imaginary) values.imaginary = values.imaginary->slice(axis, i);
      return values;
    };
  }
  return columns;
}

}  // namespace

void split_matrix(Dataset& dataset, const Names& names) {
  std::vector<Variable>& variables = dataset.variables;
  const auto is_array = [](const Variable& variable) { return variable.load && element_count(variable.shape) > 1; };
  const bool is_alone = std::ranges::count_if(variables, is_array) == 1;
  if (names.empty() && !is_alone) return;

  const auto fits = [&](const Variable& variable) { return column_axis(variable, names).has_value(); };
  const auto matrix = std::ranges::find_if(variables, fits);
  const std::optional<int> axis = matrix == variables.end() ? std::nullopt : column_axis(*matrix, names);
  if (!axis && names.empty()) return;
  if (!axis || std::ranges::count_if(variables, fits) > 1) {
    refuse("--columns has {}, but there is {} matrix with that many columns or rows; the file has {}",
           counted(std::ssize(names), "name"), axis ? "more than one" : "no", contents_of(dataset));
  }
  const std::vector<Variable> columns = columns_of(*matrix, *axis, names);
  variables.erase(matrix);
  variables.insert(variables.begin(), columns.begin(), columns.end());
  dataset.is_table = is_alone;
  dataset.has_names = !names.empty();
}

}  // namespace jetflow::input
