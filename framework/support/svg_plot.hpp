#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace jetflow {

struct PlotPoint {
  double x = 0;
  double y = 0;
};

struct PlotAxis {
  std::string label;
  bool is_logarithmic = false;
  double low = 0;
  double high = 1;

  /// 0 at `low` and 1 at `high`.
  double share(double value) const;
};

/// An SVG picture with two labelled axes, to which shapes are added in order.
class SvgPlot {
 public:
  static constexpr double left = 68;
  static constexpr double top = 14;
  static constexpr double width = 400;
  static constexpr double height = 280;

  /// `margin` is the room to the right of the axes, for a legend.
  SvgPlot(PlotAxis x, PlotAxis y, double margin);

  /// Where a point of the data lies in the picture.
  PlotPoint place(PlotPoint point) const;

  void add(const std::string& markup) { shapes_ += markup; }
  void add_text(PlotPoint at, const std::string& text, const std::string& attributes = {});

  std::string svg(const std::string& title) const;

 private:
  std::string axes() const;

  PlotAxis x_;
  PlotAxis y_;
  double margin_;
  std::string shapes_;
};

struct PlotSeries {
  enum class Style : std::uint8_t { line, dashed, dots };

  std::string label;
  std::string colour;
  Style style = Style::line;
  std::vector<PlotPoint> points;
};

/// Colours that stay apart for colour-blind readers too.
std::string series_colour(std::size_t number);

/// A whole plot with its legend. The axes' ranges are set from the points.
std::string line_plot(PlotAxis x, PlotAxis y, const std::vector<PlotSeries>& series);

}  // namespace jetflow
