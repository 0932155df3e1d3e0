#pragma once

#include <optional>

#include "uses/collapse/fit.hpp"

namespace jetflow::scaling {

struct Standard {
  double significance = 0;
  double tolerance = 0;  ///< The relative departure that is granted to the form.
};

/// How a form compares with a smooth fit that has no symmetry.
struct Misfit {
  double squares = 0;  ///< Of the residuals, over their standard errors up to the factor `noise`.
  double degrees = 0;
  double noise = 0;
  double departure = 0;
  double resolution = 0;
  double pattern_tail = 1;  ///< The chance that noise leaves so much of a pattern in the residuals.
  double size_tail = 1;     ///< The chance of so large a χ², where errors are stated.
  bool is_granted = false;  ///< Whether the tolerance, or the rounding of the data, covers the departure.

  bool holds(double significance) const { return is_granted || std::min(pattern_tail, size_tail) >= significance; }
};

/// The final fit of a form: by least squares, without the outliers.
struct Estimate {
  Table table;  ///< The rows that were fitted.
  Fit fit;
  Index outliers = 0;
  double level = 0;   ///< Of a law: its constant F.
  Matrix deviations;  ///< As `parameter_deviations` gives them.
  Misfit misfit;
  double spread = 0;  ///< Of y, in the measure of the departure.
};

/// Empty if the form cannot be fitted to these rows.
std::optional<Estimate> estimate(const Table& table, Fit fit, const Standard& standard);

}  // namespace jetflow::scaling
