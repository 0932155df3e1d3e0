#include "output/report/scatter.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <numbers>

namespace jetflow {
namespace {

constexpr int colour_steps = 32;
constexpr double colour_bar_room = 88;

/// From pale yellow through green to blue, ever darker, so that it reads in grey too and black arrows stay visible.
std::string ramp_colour(int step) {
  constexpr std::array<std::array<double, 3>, 4> stops{
      {{250, 235, 160}, {150, 210, 165}, {75, 170, 200}, {85, 95, 185}}};
  const double position = (stops.size() - 1.0) * step / (colour_steps - 1);
  const std::size_t below = std::min(static_cast<std::size_t>(position), stops.size() - 2);
  std::string colour = "#";
  for (std::size_t channel = 0; channel < 3; ++channel) {
    colour += fmt::format("{:02x}",
                          std::lround(std::lerp(stops[below][channel], stops[below + 1][channel], position - below)));
  }
  return colour;
}

int part_of(double share, int parts) { return static_cast<int>(std::clamp(share * parts, 0.0, parts - 1.0)); }

void add_colour_bar(SvgPlot& plot, const PlotAxis& scale) {
  constexpr double left = SvgPlot::left + SvgPlot::width + 12;
  constexpr double top = SvgPlot::top + 22;
  constexpr double step_height = (SvgPlot::height - 22) / colour_steps;
  for (int step = 0; step < colour_steps; ++step) {
    plot.add(fmt::format(R"(<rect x="{}" y="{:.1f}" width="12" height="{:.1f}" fill="{}"/>)", left,
                         top + (colour_steps - 1 - step) * step_height, step_height + 0.5, ramp_colour(step)));
  }
  plot.add_text({left, top - 10}, scale.label);
  plot.add_text({left + 17, top + 10}, fmt::format("{:.3g}", scale.high));
  plot.add_text({left + 17, SvgPlot::top + SvgPlot::height}, fmt::format("{:.3g}", scale.low));
}

/// An axis with room for the dots at its ends.
PlotAxis widened(PlotAxis axis) {
  const double room = 0.025 * (axis.high - axis.low);
  axis.low -= room;
  axis.high += room;
  return axis;
}

}  // namespace

DataSample sample_for_pictures(const RowMatrix& points, const JetSpace& space) {
  constexpr Index most_points = 60'000;
  const std::vector<std::string> names = space.with_order(0).names();
  const Index count = std::min(points.rows(), most_points);
  DataSample sample{.points = RowMatrix(count, std::ssize(names)), .independent = space.independent_count()};
  for (Index row = 0; row < count; ++row) {
    // Even steps through gridded data would keep only a few of its lines. Steps of the golden ratio favour none.
    const double share = std::fmod(static_cast<double>(row) * std::numbers::phi, 1.0);
    const Index source = count == points.rows() ? row : static_cast<Index>(share * static_cast<double>(points.rows()));
    sample.points.row(row) = points.row(source).head(std::ssize(names));
  }
  for (Index column = 0; column < std::ssize(names); ++column) {
    sample.axes.push_back(
        {names[column], false, sample.points.col(column).minCoeff(), sample.points.col(column).maxCoeff()});
  }
  return sample;
}

std::vector<Index> one_row_a_cell(const DataSample& sample, View view, int columns, int rows, const Vector& rank) {
  std::vector<Index> chosen(static_cast<std::size_t>(columns) * rows, -1);
  std::vector<double> best(chosen.size(), -HUGE_VAL);
  for (Index row = 0; row < sample.points.rows(); ++row) {
    const double x = sample.axes[view.across].share(sample.points(row, view.across));
    const double y = sample.axes[view.up].share(sample.points(row, view.up));
    const int i = part_of(x, columns);
    const int j = part_of(y, rows);
    const double merit = rank.size() > 0 ? rank[row] : -std::hypot(x * columns - i - 0.5, y * rows - j - 0.5);
    if (merit <= best[j * columns + i]) continue;
    best[j * columns + i] = merit;
    chosen[j * columns + i] = row;
  }
  std::erase(chosen, -1);
  return chosen;
}

SvgPlot scatter_plot(const DataSample& sample, View view, const Vector& values, const PlotAxis& scale,
                     bool keeps_highest) {
  SvgPlot plot(widened(sample.axes[view.across]), widened(sample.axes[view.up]), colour_bar_room);
  const std::vector<Index> rows = one_row_a_cell(sample, view, 80, 56, keeps_highest ? values : Vector());
  // Dense data get larger dots, which close into a surface even where a grid skips a cell.
  const int dot_size = rows.size() > 2000 ? 11 : 8;
  std::map<int, std::string> dots_by_colour;
  for (const Index row : rows) {
    const auto [x, y] = plot.place({sample.points(row, view.across), sample.points(row, view.up)});
    const int step = values.size() > 0 ? part_of(scale.share(values[row]), colour_steps) : 2 * colour_steps / 3;
    dots_by_colour[step] += fmt::format("M{:.0f} {:.0f}h0", x, y);
  }
  for (const auto& [step, dots] : dots_by_colour) {
    plot.add(fmt::format(R"(<path d="{}" stroke="{}" stroke-width="{}" stroke-linecap="round"/>)", dots,
                         ramp_colour(step), dot_size));
  }
  if (values.size() > 0) add_colour_bar(plot, scale);
  return plot;
}

}  // namespace jetflow
