#include "data/formats/open_file.hpp"

#include <algorithm>

#include "data/formats/labels.hpp"
#include "data/formats/names.hpp"
#include "support/text.hpp"
#include "support/unicode.hpp"

namespace jetflow::input {
namespace {

Variable number_variable(std::string name, std::vector<double> numbers, const Shape& shape, Names axes) {
  Values values{array_of(std::move(numbers), shape)};
  return {std::move(name), Variable::Kind::number, "number", shape, std::move(axes), [values] { return values; }};
}

}  // namespace

void OpenFile::add_column(std::string column_name, std::vector<double> values) {
  const Shape shape{std::ssize(values)};
  add(number_variable(std::move(column_name), std::move(values), shape, {}), true);
}

void OpenFile::add_labels(std::string column_name, const std::vector<std::string>& labels) {
  Values values = numbered_labels({std::ssize(labels)}, [&](Count i) { return valid_utf8(labels[i]); });
  Variable variable{std::move(column_name), Variable::Kind::other, "text", {std::ssize(labels)}};
  variable.load_labels = [values] { return values; };
  add(std::move(variable), true);
}

void OpenFile::add_array(std::string array_name, std::vector<double> values, Shape shape, Names axes) {
  if (std::ranges::any_of(shape, [](Count length) { return length < 0; }) ||
      element_count(shape) != static_cast<double>(values.size())) {
    refuse("the array {} has the shape {}, but {}", excerpt(array_name), shape_text(shape),
           counted(std::ssize(values), "value"));
  }
  if (!axes.empty() && axes.size() != shape.size()) {
    refuse("the array {} has the shape {}, but {}", excerpt(array_name), shape_text(shape),
           counted(std::ssize(axes), "axis name"));
  }
  add(number_variable(std::move(array_name), std::move(values), shape, std::move(axes)), false);
}

void OpenFile::add(Variable variable, bool is_column) {
  std::vector<Variable>& variables = dataset.variables;
  if (variables.size() == limits::columns) refuse("the file has more than {} columns or arrays", limits::columns);
  variable.name = variable.name.empty() ? positional_name(variables.size()) : valid_utf8(variable.name);
  dataset.is_table = is_column && (variables.empty() || dataset.is_table);
  if (dataset.is_table && !variables.empty() && variable.shape != variables.front().shape) {
    refuse("the column {} has {}, but {} has {}", excerpt(variable.name), counted(variable.shape.front(), "row"),
           excerpt(variables.front().name), variables.front().shape.front());
  }
  variables.push_back(std::move(variable));
}

}  // namespace jetflow::input
