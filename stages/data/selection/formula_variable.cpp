#include "data/selection/formula_variable.hpp"

#include <algorithm>
#include <cmath>

#include "core/formulas/derivative.hpp"
#include "core/formulas/evaluate.hpp"
#include "core/formulas/parse.hpp"
#include "data/formats/names.hpp"
#include "data/selection/precision.hpp"
#include "support/text.hpp"
#include "support/unicode.hpp"

namespace jetflow::input {
namespace {

constexpr std::string_view formula_signs = "+-*/^(), ";

/// The tighter of an absolute and a relative bound on `errors`, over the values that are finite.
Rounding bound_on(const Vector& errors, const Vector& values) {
  Rounding bound;
  double size = 0;
  double count = 0;
  for (Index i = 0; i < values.size(); ++i) {
    if (!std::isfinite(values[i] + errors[i]) || errors[i] == 0) continue;
    bound = {std::max(bound.absolute, errors[i]), std::max(bound.relative, errors[i] / std::abs(values[i]))};
    size += std::abs(values[i]);
    ++count;
  }
  return bound.relative * size < bound.absolute * count ? Rounding{0, bound.relative} : Rounding{bound.absolute, 0};
}

/// The rounding of the sources is carried through to first order: δf = Σ |∂f/∂x| δx.
Values values_of(const Expression& formula, const std::vector<const Variable*>& sources, const Shape& shape,
                 bool is_coordinate) {
  const auto size = static_cast<Count>(element_count(shape));
  RowMatrix points(size, sources.size());
  Vector errors = Vector::Zero(size);
  std::vector<Rounding> roundings;
  for (Index j = 0; j < points.cols(); ++j) {
    if (!sources[j]->load) refuse("{} holds no numbers: it is {}", excerpt(sources[j]->name), sources[j]->type);
    const Values source = sources[j]->load();
    if (source.imaginary) refuse("{} is complex, and a formula takes real numbers", excerpt(sources[j]->name));
    source.real.read(0, source.real.size(), points.data() + j, points.cols());
    if (source.real.size() == 1) points.col(j).setConstant(double{points(0, j)});
    const bool is_whole = size > 0 && points.col(j).allFinite();
    roundings.push_back(is_whole ? refined_rounding(points, j, is_coordinate, source.rounding) : source.rounding);
  }
  for (int j = 0; j < points.cols(); ++j) {
    const Vector slopes = evaluate(Program(std::vector{derivative(formula, j)}), points);
    for (Index i = 0; i < size; ++i) {
      errors[i] +=
          std::abs(slopes[i]) * std::max(roundings[j].absolute, roundings[j].relative * std::abs(points(i, j)));
    }
  }
  const Vector values = evaluate(Program(std::vector{formula}), points);
  Array array = array_of({values.data(), values.data() + size});
  array.shape = shape;
  array.strides = dense_strides(shape, sizeof(double));
  return {.real = std::move(array), .rounding = bound_on(errors, values)};
}

}  // namespace

bool may_be_formula(std::string_view text) {
  return text.find_first_of("+-*/^(") != std::string_view::npos || parse_number(text).has_value();
}

Names words_of_formula(std::string_view text) {
  Names words;
  while (!text.empty()) {
    const std::size_t length = std::min(text.find_first_of(formula_signs), text.size());
    if (length > 0) words.emplace_back(text.substr(0, length));
    text.remove_prefix(std::min(length + 1, text.size()));
  }
  return words;
}

std::string name_of_formula(std::string_view text) { return clean_name(joined(words_of_formula(text), " ")); }

FormulaVariable formula_variable(std::string_view text, const Dataset& dataset, bool is_coordinate) {
  std::vector<const Variable*> sources;
  const Expression formula = parse_expression(text, {}, [&](std::string_view word) -> std::optional<Expression> {
    const std::vector<const Variable*> found = variables_called(word, dataset);
    if (found.size() != 1) return std::nullopt;
    if (std::ranges::count(sources, found.front()) == 0) sources.push_back(found.front());
    return Expression::variable(static_cast<int>(std::ranges::find(sources, found.front()) - sources.begin()));
  });
  Variable variable{.name = std::string(text), .kind = Variable::Kind::number, .type = "formula"};
  for (const Variable* const source : sources) {
    if (element_count(source->shape) == 1) continue;
    if (!variable.shape.empty() &&
        (squeezed(variable.shape) != squeezed(source->shape) || variable.axes != source->axes))
      refuse("it joins arrays with different axes, such as {}", excerpt(source->name));
    variable.shape = source->shape;
    variable.axes = source->axes;
  }
  variable.load = [=, shape = variable.shape] { return values_of(formula, sources, shape, is_coordinate); };
  return {std::move(variable), std::move(sources)};
}

}  // namespace jetflow::input
