#pragma once

#include <optional>
#include <string>
#include <vector>

#include "batch/summary.hpp"

namespace jetflow {

/// How an error falls as a size grows.
struct ConvergenceCurve {
  struct Point {
    double x = 0;
    double y = 0;  ///< The median over the other axes.
  };

  std::string name;
  std::vector<Point> points;     ///< By ascending x.
  std::optional<double> slope;   ///< Of log y against log x.
  std::optional<double> theory;  ///< The slope to expect.
};

/// The slope of the straight line through log y against log x, by least squares. It leaves out errors near 1, which
/// have not begun to converge, and those at round-off, which have ended. Nothing when under two points remain.
std::optional<double> convergence_slope(const std::vector<ConvergenceCurve::Point>& points);

/// Throws UserError when no run has the study's column.
std::vector<ConvergenceCurve> convergence_curves(const Summary& summary, const StudyRequest& study);

/// A Markdown table with a row for each size and a column for each curve, and then the slopes.
std::string convergence_table(const std::vector<ConvergenceCurve>& curves, const StudyRequest& study);

/// A log-log plot, as an SVG file.
std::string convergence_plot(const std::vector<ConvergenceCurve>& curves, const StudyRequest& study);

}  // namespace jetflow
