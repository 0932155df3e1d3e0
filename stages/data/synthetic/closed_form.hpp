#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/formulas/expression.hpp"
#include "jetflow/point_cloud.hpp"

namespace jetflow {

/// A solution, or a family of them, given by formulas.
struct ClosedForm {
  struct Range {
    double low = 0;
    double high = 0;
  };

  JetSpace space;
  std::vector<std::string> constants;
  std::vector<Range> ranges;         ///< Of the independent variables, then of the constants.
  std::vector<Expression> formulas;  ///< Of those same variables, one for each dependent variable.
};

/// Reads items such as "t=0:2*pi" for `domain` and `constants`, and "u=C*exp(t)" for `solution`.
ClosedForm parse_closed_form(const std::vector<std::string>& domain, const std::vector<std::string>& constants,
                             const std::vector<std::string>& solution);

struct Sampling {
  Index points = 0;
  int seed = 0;
  bool on_grid = false;  ///< An even grid in the independent variables, of about `points` nodes.

  /// With it, the constants are drawn once for each run of this many points. Without it they are drawn for each
  /// point, and become the cloud's parameters.
  std::optional<int> run_length;
};

PointCloud sample_closed_form(const ClosedForm& form, const Sampling& sampling);

}  // namespace jetflow
