#pragma once

#include <optional>
#include <string_view>
#include <vector>

#include "jetflow/context.hpp"
#include "jetflow/evidence.hpp"
#include "manifold/patches/patch.hpp"

namespace jetflow {

/// The manifold whose symmetries are sought, as polynomial patches with known errors.
struct Atlas {
  static constexpr std::string_view payload_name = "Atlas";

  Evidence evidence;
  std::vector<Patch> patches;

  /// The leading coordinates of a chart that belong to the jet space. Any others are the constants of a family.
  int base = 0;
  int prolongation = 0;  ///< The order up to which derivatives of the values, by the base, join the coordinates.
  int family_rank = 0;   ///< The dimensions that the constants add.
  Vector centre;         ///< The median of each variable,
  Vector scale;          ///< and its spread.

  int codimension() const { return evidence.space.dimension() - base - family_rank; }
};

/// That of each patch.
Vector slope_errors(const Atlas& atlas);

/// What the user has fixed. The rest is chosen from the data.
struct AtlasRequest {
  std::optional<int> order;
  std::optional<int> degree;
  std::optional<int> points;
};

/// Decides which question the cloud can answer, and fits the manifold for it. The rows are in random order.
Atlas atlas_of(const PointCloud& cloud, const AtlasRequest& request, Notes& notes);

}  // namespace jetflow
