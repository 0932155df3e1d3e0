#pragma once

#include <functional>
#include <memory>
#include <string_view>

#include "jetflow/evidence.hpp"
#include "jetflow/matrix.hpp"

namespace jetflow {

/// Points of a manifold in jet space and the normals there, all in the user's units.
struct NormalBlock {
  RowMatrix points;   ///< One point a row.
  RowMatrix vectors;  ///< Each point's normals, one after another in its row. A normal's length is its weight.
};

struct NormalPatches;

/// The normals of the manifold whose symmetries are sought. They are handed out block by block, because all of them
/// together can take many times the memory of the data.
struct Normals {
  static constexpr std::string_view payload_name = "Normals";

  Evidence evidence;
  Index size = 0;       ///< The number of points.
  int codimension = 0;  ///< The number of normals at each point.

  /// How many further estimates of the same normals there are. Each differs from the best estimate by a sample of
  /// its error. With none, the error is unknown.
  int replicas = 0;

  /// The points `first` to `first + count − 1` of the best estimate (0) or of a replica (1 to `replicas`).
  /// It may be called from many threads at once.
  std::function<NormalBlock(Index first, Index count, int estimate)> block;

  /// Which points share one smooth fit, and how its error moves them: see jetflow/normal_patches.hpp. Null when each
  /// point stands alone.
  std::shared_ptr<const NormalPatches> patches;
};

}  // namespace jetflow
