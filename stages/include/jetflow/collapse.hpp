#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace jetflow {

/// How the scatter of a measured variable depends on its size.
enum class Scatter : std::uint8_t {
  absolute,  ///< It is the same in every row.
  relative,  ///< It is in proportion to the value.
  stated,    ///< The user gave a standard error for each row.
};

/// A scaling form that was fitted to a table: plotted as `ordinate` against `abscissa`, the rows lie on one curve.
/// The formulas are in the result's variables and the names of `constants`.
struct Collapse {
  struct Constant {
    std::string name;  ///< Such as `exponent of t` or `critical p`.
    double value = 0;
    double error = 0;
  };

  struct Interval {
    std::string variable;
    double low = 0;
    double high = 0;
  };

  std::string kind;  ///< Such as `power law` or `travelling wave`.
  std::vector<Constant> constants;
  std::string ordinate;
  std::string abscissa;
  std::string law;               ///< The dependent variable as a formula, if the curve is a straight line.
  bool is_proportional = false;  ///< Whether that line passes through zero.
  std::vector<Interval> range;   ///< Where the form holds. Empty when that is everywhere.

  std::int64_t rows = 0;      ///< That were fitted.
  std::int64_t outliers = 0;  ///< That were left out, besides those beyond the range.
  bool is_thinned = false;    ///< Whether the table has more rows than were looked at.
  std::int64_t degrees_of_freedom = 0;
  double chi_squared = 0;  ///< Against the stated errors, or else against `noise`.
  Scatter scatter = Scatter::absolute;
  double noise = 0;      ///< The scatter about a smooth fit with no symmetry: in the variable's units, or a ratio.
  double departure = 0;  ///< By how much the rows miss the form beyond their noise, relative to their size.
  double spread = 0;     ///< By how much the dependent variable varies, in the same measure.
};

}  // namespace jetflow
