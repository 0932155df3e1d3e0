#include "output/report/flow_picture.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/formulas/evaluate.hpp"
#include "core/formulas/flow.hpp"
#include "core/formulas/parse.hpp"
#include "core/numerics/quantile.hpp"

namespace jetflow {
namespace {

/// Each point's speed along each variable, in widths of the data.
Matrix relative_speeds(const DataSample& sample, const VectorField& field) {
  Matrix speeds = evaluate(Program(field), sample.points);
  for (Index column = 0; column < speeds.cols(); ++column) {
    const double width = sample.axes[column].high - sample.axes[column].low;
    for (double& speed : speeds.col(column)) speed = std::isfinite(speed / width) ? std::abs(speed / width) : 0;
  }
  return speeds;
}

/// A field on two or more independent variables reads best over those, unless it moves none of them.
View best_view(const Vector& speeds, int independent) {
  const bool over_domain = independent >= 2 && speeds.head(independent).maxCoeff() > 0;
  std::vector<Index> columns(over_domain ? independent : speeds.size());
  std::iota(columns.begin(), columns.end(), 0);
  std::ranges::stable_sort(columns, [&](Index a, Index b) { return speeds[a] > speeds[b]; });
  return {std::min(columns[0], columns[1]), std::max(columns[0], columns[1])};
}

bool is_inside(PlotPoint point) {
  return point.x >= SvgPlot::left && point.x <= SvgPlot::left + SvgPlot::width && point.y >= SvgPlot::top &&
         point.y <= SvgPlot::top + SvgPlot::height;
}

/// The line through `places`, with a head at its end.
std::string arrow_path(const std::vector<PlotPoint>& places) {
  constexpr double head_length = 6;
  constexpr double head_angle = 0.45;
  const auto [x, y] = places.back();
  if (std::hypot(x - places.front().x, y - places.front().y) < head_length / 2) return {};
  std::string path;
  for (const PlotPoint& place : places)
    path += fmt::format("{}{:.1f} {:.1f}", path.empty() ? 'M' : 'L', place.x, place.y);
  const double heading = std::atan2(y - places[places.size() - 2].y, x - places[places.size() - 2].x);
  for (const double angle : {heading - head_angle, heading + head_angle}) {
    path += fmt::format("M{:.1f} {:.1f}l{:.1f} {:.1f}", x, y, -head_length * std::cos(angle),
                        -head_length * std::sin(angle));
  }
  return path;
}

/// Every arrow follows the flow for the same time, so its length shows the speed.
std::string arrows(const SvgPlot& plot, const DataSample& sample, View view, const VectorField& field,
                   const Matrix& speeds) {
  constexpr int steps = 8;
  constexpr double long_arrow = 0.1;  // Of the picture.
  const std::vector<Index> starts = one_row_a_cell(sample, view, 8, 6);
  const double fast = quantile(speeds(starts, view.across).cwiseMax(speeds(starts, view.up)), 0.85);
  if (fast <= 0) return {};
  RowMatrix points = sample.points(starts, Eigen::all);
  std::vector<std::vector<PlotPoint>> paths(starts.size());
  for (int step = 0; step <= steps; ++step) {
    for (Index row = 0; row < points.rows(); ++row) {
      const PlotPoint place = plot.place({points(row, view.across), points(row, view.up)});
      if (std::ssize(paths[row]) == step && is_inside(place)) paths[row].push_back(place);
    }
    if (step < steps) points = flow(field, std::move(points), long_arrow / fast / steps);
  }
  std::string all;
  for (const std::vector<PlotPoint>& path : paths) all += path.empty() ? "" : arrow_path(path);
  return fmt::format(R"(<path class="flow" d="{}" fill="none" stroke="#111" stroke-width="1.3"/>)", all);
}

}  // namespace

VectorField shown_field(const Generator& generator, const Ansatz& ansatz) {
  VectorField field(ansatz.variables.size());
  for (const Term& term : generator.terms) {
    const auto is_same = [&](const TidyTerm& tidy) {
      return tidy.direction == term.direction && tidy.function == term.function;
    };
    if (std::ranges::none_of(generator.tidy_terms, is_same)) continue;
    Expression& component = field[std::ranges::find(ansatz.variables, term.direction) - ansatz.variables.begin()];
    component = component + term.coefficient * parse_expression(term.function, ansatz.variables);
  }
  return field;
}

std::string flow_picture(const DataSample& sample, const VectorField& field) {
  if (sample.points.cols() < 2) return {};
  const Matrix speeds = field.empty() ? Matrix() : relative_speeds(sample, field);
  const View view = field.empty() ? View{} : best_view(speeds.colwise().mean(), sample.independent);

  // The colour shows a variable that the axes do not, and a dependent one if it can.
  Index coloured = -1;
  for (Index column = sample.points.cols() - 1; column >= 0; --column) {
    const bool is_free = sample.is_coloured && column != view.across && column != view.up;
    if (is_free && (coloured < 0 || column >= sample.independent)) coloured = column;
  }
  SvgPlot plot = coloured < 0 ? scatter_plot(sample, view, {}, {}, false)
                              : scatter_plot(sample, view, sample.points.col(coloured), sample.axes[coloured], false);
  if (!field.empty()) plot.add(arrows(plot, sample, view, field, speeds));
  return plot.svg(field.empty() ? "The data" : "The data, with arrows along a generator's flow");
}

}  // namespace jetflow
