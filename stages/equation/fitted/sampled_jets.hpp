#pragma once

#include <string_view>
#include <vector>

#include "jetflow/jet_space.hpp"
#include "jetflow/matrix.hpp"

namespace jetflow {

/// A weighted sum over neighbouring points. What holds at each point holds for the sum, with far less noise.
struct JetWindow {
  std::vector<Index> points;
  std::vector<double> weights;  ///< Small where the jets are poor.
};

/// Jets of the sampled solutions, pooled.
struct SampledJets {
  static constexpr std::string_view payload_name = "SampledJets";

  JetSpace space;
  Index samples = 0;  ///< The rows that were read.
  Index solutions = 0;

  RowMatrix points;
  RowMatrix disturbed;  ///< The same points, moved by a sample of their error.

  /// A relation is fitted to one value for each window. On clean data a window is one point.
  std::vector<JetWindow> windows;

  /// The grid's step in each independent variable. Zero for scattered samples.
  Vector spacing;
};

}  // namespace jetflow
