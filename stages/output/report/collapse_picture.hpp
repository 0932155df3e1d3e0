#pragma once

#include <string>

#include "jetflow/point_cloud.hpp"
#include "jetflow/symmetries.hpp"

namespace jetflow {

struct CollapsePictures {
  std::string before;
  std::string after;
};

/// The table as it was measured, and in the coordinates of the result's scaling form, with error bars.
CollapsePictures collapse_pictures(const Symmetries& result, const PointCloud& cloud);

}  // namespace jetflow
