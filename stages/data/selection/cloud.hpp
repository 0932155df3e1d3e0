#pragma once

#include "data/gathering/row_use.hpp"
#include "data/selection/selection.hpp"
#include "jetflow/point_cloud.hpp"
#include "support/ranks.hpp"

namespace jetflow::input {

/// What messages call a file.
std::string file_title(const std::string& path);

/// Reads the files as one cloud, in which each file is a run unless its name gives a coordinate. Errors name their
/// file. The ranks share the work, and those that are left without rows throw Declined.
PointCloud read_cloud(const Names& paths, const Request& request, RowUse use, Ranks& ranks, Reading reading);

/// The same for one file that is open already, with a sample for rows that do not fit.
PointCloud cloud_of(const std::string& path, const Dataset& dataset, const Request& request, const Reading& reading);

}  // namespace jetflow::input
