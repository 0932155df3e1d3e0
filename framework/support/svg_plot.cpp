#include "support/svg_plot.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "support/text.hpp"

namespace jetflow {
namespace {

/// Where a logarithmic axis puts zero: just under the precision of a double.
constexpr double zero_on_log_axis = 1e-17;

double along(const PlotAxis& axis, double value) {
  return axis.is_logarithmic ? std::log10(value > 0 ? value : zero_on_log_axis) : value;
}

struct Tick {
  double share;
  std::string markup;
};

/// About five round values: multiples of 1, 2 or 5 times a power of ten, or whole powers of ten.
std::vector<Tick> ticks_of(const PlotAxis& axis) {
  constexpr int most_ticks = 7;
  const double low = along(axis, axis.low);
  const double span = along(axis, axis.high) - low;
  if (!(span > 0) || !std::isfinite(span)) return {};
  const double decade = std::pow(10, std::floor(std::log10(span / most_ticks)));
  double step = 10 * decade;
  for (const double multiple : {5, 2, 1}) {
    if (span / (multiple * decade) < most_ticks) step = multiple * decade;
  }
  if (axis.is_logarithmic) step = std::max(step, 1.0);
  const int digits = static_cast<int>(std::log10(std::max(std::abs(low), std::abs(low + span)) / step + 1)) + 2;
  std::vector<Tick> ticks;
  for (int i = 0; i <= most_ticks; ++i) {
    const double value = (std::ceil(low / step) + i) * step + 0.0;
    if (value > low + span * 1.0001) break;
    ticks.push_back({(value - low) / span, axis.is_logarithmic
                                               ? fmt::format(R"(10<tspan dy="-5" font-size="9">{:.0f}</tspan>)", value)
                                               : fmt::format("{:.{}g}", value, std::clamp(digits, 4, 15))});
  }
  return ticks;
}

/// Spans the points, with a little room at each end.
void fit_range(PlotAxis& axis, const std::vector<PlotSeries>& series, double PlotPoint::*coordinate) {
  double low = HUGE_VAL;
  double high = -HUGE_VAL;
  for (const PlotSeries& one : series) {
    for (const PlotPoint& point : one.points) {
      low = std::min(low, along(axis, point.*coordinate));
      high = std::max(high, along(axis, point.*coordinate));
    }
  }
  if (low > high) return;
  const double room = std::max(0.05 * (high - low), high - low < 1 ? 0.5 : 0.0);
  axis.low = axis.is_logarithmic ? std::pow(10, low - room) : low - room;
  axis.high = axis.is_logarithmic ? std::pow(10, high + room) : high + room;
}

std::string series_markup(const PlotSeries& series, const std::vector<PlotPoint>& places) {
  std::string corners;
  std::string dots;
  for (const auto& [x, y] : places) {
    corners += fmt::format("{:.1f},{:.1f} ", x, y);
    dots += fmt::format(R"(<circle cx="{:.1f}" cy="{:.1f}" r="3.5"/>)", x, y);
  }
  const bool is_dashed = series.style == PlotSeries::Style::dashed;
  std::string markup;
  if (series.style != PlotSeries::Style::dots) {
    markup += fmt::format(R"(<polyline points="{}" fill="none" stroke="{}" stroke-width="1.6"{}/>)", corners,
                          series.colour, is_dashed ? R"( stroke-dasharray="5 4")" : "");
  }
  return is_dashed ? markup : markup + fmt::format(R"(<g fill="{}">{}</g>)", series.colour, dots);
}

}  // namespace

double PlotAxis::share(double value) const {
  const double span = along(*this, high) - along(*this, low);
  return span > 0 ? (along(*this, value) - along(*this, low)) / span : 0.5;
}

SvgPlot::SvgPlot(PlotAxis x, PlotAxis y, double margin) : x_(std::move(x)), y_(std::move(y)), margin_(margin) {}

PlotPoint SvgPlot::place(PlotPoint point) const {
  return {left + width * x_.share(point.x), top + height * (1 - y_.share(point.y))};
}

void SvgPlot::add_text(PlotPoint at, const std::string& text, const std::string& attributes) {
  shapes_ += fmt::format(R"(<text x="{:.1f}" y="{:.1f}" {}>{}</text>)", at.x, at.y, attributes, markup_text(text));
}

std::string SvgPlot::axes() const {
  constexpr double bottom = top + height;
  std::string marks = fmt::format("M{} {}h{}v{}h-{}z", left, top, width, height, width);
  std::string labels;
  for (const auto& [share, markup] : ticks_of(x_)) {
    marks += fmt::format("M{:.1f} {}v4", left + share * width, bottom);
    labels += fmt::format(R"(<text x="{:.1f}" y="{}">{}</text>)", left + share * width, bottom + 19, markup);
  }
  for (const auto& [share, markup] : ticks_of(y_)) {
    const double y = bottom - share * height;
    marks += fmt::format("M{} {:.1f}h-4", left, y);
    labels += fmt::format(R"(<text x="{}" y="{:.1f}" text-anchor="end">{}</text>)", left - 7, y + 4, markup);
  }
  labels += fmt::format(R"(<text x="{}" y="{}">{}</text>)", left + width / 2, bottom + 38, markup_text(x_.label));
  labels += fmt::format(R"svg(<text transform="translate(13 {}) rotate(-90)">{}</text>)svg", top + height / 2,
                        markup_text(y_.label));
  return fmt::format(R"(<path d="{}" fill="none" stroke="#888"/><g text-anchor="middle">{}</g>)", marks, labels);
}

std::string SvgPlot::svg(const std::string& title) const {
  return fmt::format(
      R"(<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {0} {1}" width="{0}" height="{1}" role="img" )"
      R"(font-family="sans-serif" font-size="12" fill="#222"><title>{2}</title>)"
      R"(<rect width="{0}" height="{1}" fill="#fff"/>{3}{4}</svg>)"
      "\n",
      left + width + margin_, top + height + 46, markup_text(title), shapes_, axes());
}

std::string series_colour(std::size_t number) {
  constexpr std::array colours{"#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9"};
  return colours.at(number % colours.size());
}

std::string line_plot(PlotAxis x, PlotAxis y, const std::vector<PlotSeries>& series) {
  fit_range(x, series, &PlotPoint::x);
  fit_range(y, series, &PlotPoint::y);
  constexpr double letter_width = 7;
  double legend_width = 0;
  for (const PlotSeries& one : series) legend_width = std::max(legend_width, 30 + letter_width * one.label.size());
  SvgPlot plot(x, y, legend_width);
  PlotPoint key{SvgPlot::left + SvgPlot::width + 8, SvgPlot::top + 10};
  for (const PlotSeries& one : series) {
    if (one.points.empty()) continue;
    std::vector<PlotPoint> places;
    places.reserve(one.points.size());
    for (const PlotPoint& point : one.points) places.push_back(plot.place(point));
    plot.add(series_markup(one, places));
    const bool is_dashed = one.style == PlotSeries::Style::dashed;
    plot.add(series_markup(one, is_dashed ? std::vector<PlotPoint>{key, {key.x + 16, key.y}}
                                          : std::vector<PlotPoint>{{key.x + 8, key.y}}));
    plot.add_text({key.x + 20, key.y + 4}, one.label);
    key.y += 20;
  }
  return plot.svg(y.label + " against " + x.label);
}

}  // namespace jetflow
