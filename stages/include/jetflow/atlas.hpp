#pragma once

#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "jetflow/evidence.hpp"
#include "jetflow/local_fit.hpp"

namespace jetflow {

/// The jets of all runs as one set of points.
struct PooledJets {
  static constexpr std::string_view payload_name = "PooledJets";

  /// The jets up to an order, whose dimension and chart are yet to be set, and whose `runs` count the sheets. They have
  /// no rows when the runs are too short for that order. Empty when there is nothing to pool.
  std::function<ManifoldSamples(int order)> up_to;
};

/// The manifold that the data fill.
struct Shape {
  static constexpr std::string_view payload_name = "Shape";

  Question question = Question::solution;
  int order = 0;  ///< The lowest jet order that answers the question.
  int dimension = 0;

  /// Its points in that jet space. Absent when the sheets themselves are the manifold.
  std::optional<ManifoldSamples> samples;
};

/// The manifold whose symmetries are sought, as polynomial patches with known errors.
struct Atlas {
  static constexpr std::string_view payload_name = "Atlas";

  Evidence evidence;
  std::vector<LocalFit> patches;

  /// The leading coordinates of a chart that belong to the jet space. Any others are the constants of a family.
  int base = 0;
  int prolongation = 0;  ///< The order up to which derivatives of the values, by the base, join the coordinates.
  int family_rank = 0;   ///< The dimensions that the constants add.
  Vector centre;         ///< The median of each variable,
  Vector scale;          ///< and its spread.

  std::vector<std::string> runs;  ///< The run of each patch. Empty when the patches belong to none.

  int codimension() const { return evidence.space.dimension() - base - family_rank; }
};

}  // namespace jetflow
