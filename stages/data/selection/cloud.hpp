#pragma once

#include "data/selection/selection.hpp"
#include "jetflow/point_cloud.hpp"

namespace jetflow::input {

/// What messages call a file.
std::string file_title(const std::string& path);

/// Reads the files as one cloud, in which each file is a run unless its name gives a coordinate. Errors name their
/// file.
PointCloud read_cloud(const Names& paths, const Request& request, Reading reading);

/// The same for one file that is open already.
PointCloud cloud_of(const std::string& path, const Dataset& dataset, const Request& request, const Reading& reading);

}  // namespace jetflow::input
