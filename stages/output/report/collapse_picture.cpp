#include "output/report/collapse_picture.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "core/numerics/quantile.hpp"
#include "output/formats/collapse_format.hpp"
#include "support/svg_plot.hpp"

namespace jetflow {
namespace {

constexpr Index most_drawn_rows = 1000;
constexpr std::size_t most_named_curves = 12;

struct ErrorMark {
  PlotPoint at;
  double error;
  std::size_t curve;
  bool is_in_range;
};

/// Logarithmic for positive values that span more than a factor of 20. Gross outliers fall off the picture.
PlotAxis axis_over(std::string label, const std::vector<ErrorMark>& marks, double PlotPoint::*coordinate) {
  Vector values(marks.size());
  std::ranges::transform(marks, values.data(), [&](const ErrorMark& mark) { return mark.at.*coordinate; });
  const bool is_logarithmic = values.minCoeff() > 0 && quantile(values, 0.98) > 20 * quantile(values, 0.02);
  if (is_logarithmic) values = values.array().log10();
  const double bottom = quantile(values, 0.05);
  const double top = quantile(values, 0.95);
  const double low = std::max(values.minCoeff(), bottom - 3 * (top - bottom));
  const double high = std::min(values.maxCoeff(), top + 3 * (top - bottom));
  const double room = high > low ? 0.05 * (high - low) : 0.5;
  const auto value_at = [&](double place) { return is_logarithmic ? std::pow(10, place) : place; };
  return {std::move(label), is_logarithmic, value_at(low - room), value_at(high + room)};
}

/// Curves beyond the number of colours get hues from blue to red.
std::string curve_colour(std::size_t curve, std::size_t curves) {
  return curves <= 6 ? series_colour(curve) : fmt::format("hsl({},70%,42%)", 240 - 240 * curve / (curves - 1));
}

std::string error_plot(std::vector<ErrorMark> marks, const std::string& across, const std::string& up,
                       const std::vector<std::string>& curves) {
  std::erase_if(marks, [](const ErrorMark& mark) { return !std::isfinite(mark.at.x + mark.at.y + mark.error); });
  if (marks.empty()) return {};
  const PlotAxis x = axis_over(across, marks, &PlotPoint::x);
  const PlotAxis y = axis_over(up, marks, &PlotPoint::y);
  const bool has_legend = curves.size() > 1 && curves.size() <= most_named_curves;
  SvgPlot plot(x, y, has_legend ? 110 : 20);
  const auto dot = [&](PlotPoint place, std::size_t curve, bool is_filled) {
    const std::string colour = curve_colour(curve, curves.size());
    plot.add(fmt::format(R"(<circle cx="{:.1f}" cy="{:.1f}" r="2.5" stroke="{}" fill="{}"/>)", place.x, place.y, colour,
                         is_filled ? colour : "none"));
  };
  for (const auto& [at, error, curve, is_in_range] : marks) {
    if (at.x < x.low || at.x > x.high || at.y < y.low || at.y > y.high) continue;
    const PlotPoint place = plot.place(at);
    plot.add(fmt::format(R"(<path d="M{:.1f} {:.1f}V{:.1f}" stroke="{}"/>)", place.x,
                         plot.place({at.x, std::max(at.y - error, y.low)}).y,
                         plot.place({at.x, std::min(at.y + error, y.high)}).y, curve_colour(curve, curves.size())));
    dot(place, curve, is_in_range);
  }
  for (std::size_t curve = 0; has_legend && curve < curves.size(); ++curve) {
    const PlotPoint key{SvgPlot::left + SvgPlot::width + 14, SvgPlot::top + 10 + 20 * static_cast<double>(curve)};
    dot(key, curve, true);
    plot.add_text({key.x + 10, key.y + 4}, curves[curve]);
  }
  return plot.svg(up + " against " + across);
}

}  // namespace

CollapsePictures collapse_pictures(const Symmetries& result, const PointCloud& cloud) {
  const std::vector<std::string>& names = result.ansatz.variables;
  const Index y = std::ssize(names) - 1;
  std::vector<Index> drawn(std::min(cloud.size(), most_drawn_rows));
  for (Index k = 0; k < std::ssize(drawn); ++k) drawn[k] = k * cloud.size() / std::ssize(drawn);
  PointCloud sample{.space = cloud.space, .points = cloud.points(drawn, Eigen::all)};
  if (cloud.errors.size() > 0) sample.errors = cloud.errors(drawn, Eigen::all);
  const CollapsedRows rows = collapsed_rows(result, sample);

  // The variable with the most values runs along the curves, and that with the fewest tells them apart.
  std::vector<std::set<double>> values(y);
  for (Index variable = 0; variable < y; ++variable) {
    for (Index row = 0; row < sample.size(); ++row) values[variable].insert(sample.points(row, variable));
  }
  const auto [fewest, most] = std::ranges::minmax_element(values, {}, &std::set<double>::size);
  const Index along = most - values.begin();
  const Index label = fewest - values.begin();
  std::vector<std::string> curves(along == label ? 1 : 0);
  for (const double value : along == label ? std::set<double>{} : *fewest)
    curves.push_back(fmt::format("{} = {:.4g}", names[label], value));

  std::vector<ErrorMark> before;
  std::vector<ErrorMark> after;
  for (Index row = 0; row < sample.size(); ++row) {
    const std::size_t curve =
        along == label ? 0 : std::distance(fewest->begin(), fewest->find(sample.points(row, label)));
    const bool is_in_range = rows.in_range[row] > 0;
    before.push_back({{sample.points(row, along), sample.points(row, y)}, rows.errors[row], curve, is_in_range});
    after.push_back({{rows.abscissa[row], rows.ordinate[row]}, rows.ordinate_errors[row], curve, is_in_range});
  }
  const auto title = [&](const std::string& formula) {
    return measured_formula(result, formula, names, Notation::display);
  };
  return {error_plot(std::move(before), names[along], names[y], curves),
          error_plot(std::move(after), title(result.collapse->abscissa), title(result.collapse->ordinate), curves)};
}

}  // namespace jetflow
