#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "jetflow/evidence.hpp"
#include "jetflow/matrix.hpp"

namespace jetflow {

/// A fitted equation, solved for its leading derivative.
struct Law {
  Derivative leading;
  std::string formula;  ///< What that equals, in the jet coordinates and the constants `#0`, `#1`, …, with backticks.
  Vector constants;
  Matrix deviations;  ///< A square root of the constants' covariance, deviations·deviationsᵀ.
  std::string text;   ///< For people.
};

/// The systems of equations that sampled solutions obey.
struct FittedEquation {
  static constexpr std::string_view payload_name = "FittedEquation";

  /// Parameters that occur in a law are the last dependent variables of its space.
  Evidence evidence;
  int parameters = 0;

  /// For each equation of the system, the best law and then the rivals that fit about as well.
  /// Empty when no system was found.
  std::vector<std::vector<Law>> equations;

  /// The systematic part of what the best laws leave unexplained, relative to their leading terms.
  double misfit = 0;

  /// By how much each may be off at `points`, relative to their terms, for terms that they lack.
  std::vector<double> errors_nearby;

  /// Generic points of the jet space, spread as the data are.
  RowMatrix points;
};

}  // namespace jetflow
