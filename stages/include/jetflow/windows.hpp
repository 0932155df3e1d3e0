#pragma once

#include <string_view>
#include <vector>

#include "jetflow/matrix.hpp"

namespace jetflow {

/// Where a law is tested. Its residuals are its averages under smooth windows, whose integration by parts takes the
/// derivatives off the data.
struct Windows {
  static constexpr std::string_view payload_name = "Windows";

  /// Windows (1 − s²)^power on `nodes` nodes of an axis, whose centres lie about `stride` steps apart.
  struct Axis {
    Index nodes = 0;
    double stride = 1;
    int power = 0;
  };

  /// For each independent variable. Empty for a series that has a residual at every step: then the window of a law of
  /// order p is the B-spline on p + 1 samples.
  std::vector<Axis> axes;

  /// The most nodes that are worked on at once. The law is sought in so many, and then checked on all the others.
  Index batch = 0;
};

}  // namespace jetflow
