#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "jetflow/jet_space.hpp"
#include "jetflow/matrix.hpp"
#include "jetflow/rounding.hpp"

namespace jetflow {

/// Samples of one or more solutions, or of their prolongations. Every value is finite.
struct PointCloud {
  static constexpr std::string_view payload_name = "PointCloud";

  JetSpace space;
  std::vector<std::string> parameters;  ///< The constants of a solution family.
  RowMatrix points;                     ///< The columns of `space`, then the parameters.

  std::vector<std::int32_t> runs;      ///< Each row's position in `run_names`. Empty when there is one run.
  std::vector<std::string> run_names;  ///< A run is one solution.

  /// The dimension of the set that all the rows sample together, where the user has stated it.
  std::optional<int> dimension;

  /// For each of x and u, then each parameter. Empty when all are full doubles.
  std::vector<Rounding> rounding;

  /// The number of rows that were read, before any stage left some out.
  Index samples = 0;

  std::string time;                 ///< The independent variable that is time. Empty when none is known to be.
  std::vector<std::string> inputs;  ///< The dependent variables that are measured forcing, and obey no law.
  /// The standard error of each dependent variable in each row, with zeros for a variable that has none. Empty when
  /// the user gave none at all.
  RowMatrix errors;

  Index size() const { return points.rows(); }
  bool is_family() const { return !runs.empty() || !parameters.empty(); }
};

}  // namespace jetflow
