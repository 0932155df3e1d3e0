#include "data/formats/arrays/cells.hpp"

#include <algorithm>
#include <utility>

#include "data/formats/labels.hpp"
#include "data/formats/names.hpp"

namespace jetflow::input {
namespace {

/// The shape that holds each of the cells, if they are alike.
std::optional<Shape> common_shape(const std::vector<Variable>& cells) {
  Shape common = squeezed(cells.front().shape);
  std::optional<std::size_t> ragged_axis;
  for (const Variable& cell : cells) {
    const Shape shape = squeezed(cell.shape);
    if (cell.kind != Variable::Kind::number || shape.size() != common.size()) return std::nullopt;
    for (std::size_t axis = 0; axis < shape.size(); ++axis) {
      if (shape[axis] == common[axis]) continue;
      if (std::exchange(ragged_axis, axis).value_or(axis) != axis) return std::nullopt;
      common[axis] = std::max(common[axis], shape[axis]);
    }
  }
  return common;
}

/// Copies an array into the corner of a dense one of the larger `shape`.
void copy_into_corner(const Array& array, const Shape& shape, double* out) {
  const Shape own = squeezed(array.shape);
  const Shape strides = dense_strides(shape, 1);
  const Count length = own.empty() ? 1 : own.back();
  for (Count first = 0; first < array.size(); first += length) {
    Count offset = 0;
    Count rest = first;
    for (std::size_t axis = own.size(); axis-- > 0; rest /= own[axis]) offset += rest % own[axis] * strides[axis];
    array.read(first, length, out + offset);
  }
}

Values stacked_values(const std::vector<Variable>& cells, const Shape& shape) {
  const Shape inner(shape.begin() + 1, shape.end());
  const auto cell_size = static_cast<std::size_t>(element_count(inner));
  std::vector<double> real(cells.size() * cell_size, missing_value);
  std::vector<double> imaginary;
  Values values;
  for (std::size_t i = 0; i < cells.size(); ++i) {
    const Values cell = cells[i].load();
    if (cell.real.shape != cells[i].shape) refuse("the MATLAB file is damaged: a cell has two shapes");
    copy_into_corner(cell.real, inner, &real[i * cell_size]);
    if (cell.imaginary) {
      imaginary.resize(real.size());
      copy_into_corner(*cell.imaginary, inner, &imaginary[i * cell_size]);
    }
    values.rounding = {std::max(values.rounding.absolute, cell.rounding.absolute),
                       std::max(values.rounding.relative, cell.rounding.relative)};
  }
  values.real = array_of(std::move(real), shape);
  if (!imaginary.empty()) values.imaginary = array_of(std::move(imaginary), shape);
  return values;
}

bool is_one_label(const Variable& cell) { return cell.load_labels && element_count(cell.shape) == 1; }

}  // namespace

void unpack_cells(std::vector<Variable>& variables, const Reading& reading) {
  for (Variable& variable : std::exchange(variables, {})) {
    std::vector<Variable> cells = std::exchange(variable.cells, {});
    if (cells.empty()) {
      variables.push_back(std::move(variable));
    } else if (std::optional<Shape> shape = common_shape(cells)) {
      shape->insert(shape->begin(), std::ssize(cells));
      variables.push_back({variable.name, Variable::Kind::number, "cells of " + cells.front().type, *shape});
      variables.back().load = [cells = std::move(cells), whole = *shape, &reading] {
        reading.require_memory(element_count(whole) * sizeof(double), "the stacked cells");
        return stacked_values(cells, whole);
      };
    } else if (std::ranges::all_of(cells, is_one_label)) {
      variables.push_back({variable.name, Variable::Kind::other, "text", {std::ssize(cells)}});
      variables.back().load_labels = [cells = std::move(cells)] {
        return numbered_labels({std::ssize(cells)}, [&](Count i) { return joined(cells[i].load_labels().labels, ""); });
      };
    } else {
      for (std::size_t i = 0; i < cells.size(); ++i) {
        cells[i].name = fmt::format("{}_{}", variable.name, i + 1);
        variables.push_back(std::move(cells[i]));
      }
    }
  }
}

}  // namespace jetflow::input
