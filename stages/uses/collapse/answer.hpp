#pragma once

#include "jetflow/point_cloud.hpp"
#include "jetflow/symmetries.hpp"
#include "uses/collapse/decision.hpp"

namespace jetflow::scaling {

/// The decision on `table`, which is from `cloud`, as a result, with its doubts and remarks.
Symmetries answer_of(const Decision& decision, const Table& table, const PointCloud& cloud, const Standard& standard);

}  // namespace jetflow::scaling
