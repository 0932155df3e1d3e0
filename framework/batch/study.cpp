#include "batch/study.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cctype>
#include <cmath>
#include <set>

#include "support/svg_plot.hpp"
#include "support/text.hpp"

namespace jetflow {
namespace {

constexpr double unconverged_error = 0.5;
constexpr double round_off_error = 1e-13;

bool is_converging(const ConvergenceCurve::Point& point) {
  return point.y > round_off_error && point.y < unconverged_error;
}

double median_of(std::vector<double> values) {
  std::ranges::sort(values);
  return (values[(values.size() - 1) / 2] + values[values.size() / 2]) / 2;
}

std::string table_cell(std::string_view text) {
  std::string cell;
  for (const char c : terminal_text(text)) {
    if (std::string_view("\\|<>[]*`&").find(c) != std::string_view::npos) cell += '\\';
    cell += c == '\n' ? ' ' : c;
  }
  return cell;
}

std::string slope_text(const std::optional<double>& slope) { return slope ? fmt::format("{:.2f}", *slope) : "-"; }

}  // namespace

std::optional<double> convergence_slope(const std::vector<ConvergenceCurve::Point>& points) {
  double count = 0;
  double x = 0;
  double y = 0;
  double xx = 0;
  double xy = 0;
  for (const ConvergenceCurve::Point& point : points) {
    if (!is_converging(point)) continue;
    count += 1;
    x += std::log(point.x);
    y += std::log(point.y);
    xx += std::log(point.x) * std::log(point.x);
    xy += std::log(point.x) * std::log(point.y);
  }
  if (count < 2) return std::nullopt;
  return (count * xy - x * y) / (count * xx - x * x);
}

std::vector<ConvergenceCurve> convergence_curves(const Summary& summary, const StudyRequest& study) {
  Names names;
  std::map<std::string, std::map<double, std::vector<double>>> samples;
  for (std::size_t run = 0; run < summary.size(); ++run) {
    const std::optional<double> x = parse_number(summary.cell(run, study.x));
    const std::optional<double> y = parse_number(summary.cell(run, study.y));
    if (!x || !y || *x <= 0) continue;
    const std::string name(study.lines.empty() ? study.y : summary.cell(run, study.lines));
    if (!samples.contains(name)) names.push_back(name);
    samples[name][*x].push_back(*y);
  }
  if (names.empty()) {
    throw UserError(fmt::format(R"(the study finds no run with a positive "{}" and a number "{}"{})", study.x, study.y,
                                suggestion(study.y, summary.columns())));
  }
  std::vector<ConvergenceCurve> curves;
  for (const std::string& name : names) {
    ConvergenceCurve& curve = curves.emplace_back(ConvergenceCurve{.name = name});
    for (const auto& [x, errors] : samples[name]) curve.points.push_back({x, median_of(errors)});
    curve.slope = convergence_slope(curve.points);
    if (study.theory.contains(name)) curve.theory = study.theory.at(name).get<double>();
  }
  return curves;
}

std::string convergence_table(const std::vector<ConvergenceCurve>& curves, const StudyRequest& study) {
  std::string table;
  const auto add_row = [&](const std::string& heading, const auto& cell_of) {
    table += fmt::format("| {:>12} |", heading);
    for (const ConvergenceCurve& curve : curves) table += fmt::format(" {:>12} |", cell_of(curve));
    table += '\n';
  };
  add_row(table_cell(study.x), [](const ConvergenceCurve& curve) { return table_cell(curve.name); });
  add_row("-----------:", [](const ConvergenceCurve&) { return "-----------:"; });
  std::set<double> sizes;
  for (const ConvergenceCurve& curve : curves) {
    for (const ConvergenceCurve::Point& point : curve.points) sizes.insert(point.x);
  }
  for (const double size : sizes) {
    add_row(fmt::format("{}", size), [&](const ConvergenceCurve& curve) {
      const auto point = std::ranges::find(curve.points, size, &ConvergenceCurve::Point::x);
      return point == curve.points.end() ? "-" : fmt::format("{:.1e}", point->y);
    });
  }
  add_row("fitted slope", [](const ConvergenceCurve& curve) { return slope_text(curve.slope); });
  add_row("theory", [](const ConvergenceCurve& curve) { return slope_text(curve.theory); });
  return table;
}

std::string convergence_plot(const std::vector<ConvergenceCurve>& curves, const StudyRequest& study) {
  std::vector<PlotSeries> series;
  for (std::size_t number = 0; number < curves.size(); ++number) {
    const ConvergenceCurve& curve = curves[number];
    PlotSeries measured{.label = curve.name + (curve.slope ? ", slope " + slope_text(curve.slope) : ""),
                        .colour = series_colour(number)};
    for (const auto& [x, y] : curve.points) measured.points.push_back({x, y});
    series.push_back(measured);
    const auto anchor = std::ranges::find_if(curve.points, is_converging);
    if (!curve.theory || anchor == curve.points.end()) continue;
    const double end = curve.points.back().x;
    series.push_back({.label = "theory, slope " + slope_text(curve.theory),
                      .colour = measured.colour,
                      .style = PlotSeries::Style::dashed,
                      .points = {{anchor->x, anchor->y}, {end, anchor->y * std::pow(end / anchor->x, *curve.theory)}}});
  }
  return line_plot({.label = study.x, .is_logarithmic = true}, {.label = study.y, .is_logarithmic = true}, series);
}

}  // namespace jetflow
