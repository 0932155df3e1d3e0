#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "jetflow/jet_space.hpp"
#include "jetflow/matrix.hpp"

namespace jetflow {

/// One solution, or a stretch of one, on a rectangular grid. Its nodes are numbered with the last axis fastest.
struct Grid {
  std::vector<Vector> axes;  ///< For each independent variable, its values, ascending. Steps may be uneven.
  Matrix values;             ///< A row for each node, and a column for each dependent variable.
  Matrix variances;          ///< Of the error of each value. Infinite at a node that no sample is near.
  Vector parameters;
  std::string run;  ///< Its name. Empty when there is one run.
};

/// Sampled solutions on grids, with their noise and the smoothing that gives their jets.
struct SampledJets {
  static constexpr std::string_view payload_name = "SampledJets";

  JetSpace space;  ///< Its order is the highest that a law may have.
  std::vector<std::string> parameters;
  std::vector<std::string> inputs;  ///< The dependent variables that are measured forcing, and obey no law.
  std::string time;                 ///< The independent variable that is time. Empty when none is known to be.
  Index samples = 0;                ///< The rows that were read.
  std::vector<Grid> grids;

  Vector noise;  ///< The standard deviation of each dependent variable's usual error.

  /// The Savitzky–Golay filter that takes the noise off best: its degree, and for each dependent variable (row) and
  /// axis (column) the nodes on each side. With 0 nodes it does nothing.
  int smoothing_degree = 0;
  Eigen::MatrixXi smoothing;

  /// For each dependent variable, the standard deviation of its smoothed values, less what the noise adds to it.
  Vector spread;

  /// For each axis, the steps over which the quickest variable changes by its spread: one radian, for a wave.
  Vector correlation_length;
};

}  // namespace jetflow
