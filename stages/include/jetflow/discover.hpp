#pragma once

#include <map>
#include <string>
#include <vector>

#include "jetflow/matrix.hpp"
#include "jetflow/pipeline.hpp"
#include "jetflow/point_cloud.hpp"
#include "jetflow/symmetries.hpp"

namespace jetflow {

// The tags keep a plugin that was built for older layouts of the payloads from binding to these.

/// One solution from a matrix with a point in each row: the independent variables, then the dependent ones.
/// Throws UserError when the names do not fit the columns, or a value is not finite.
[[gnu::abi_tag("v2")]] JETFLOW_API PointCloud make_cloud(RowMatrix points, std::vector<std::string> independent,
                                                         std::vector<std::string> dependent);

/// What `jetflow discover` does, on data in memory. `settings` are its flags, such as {"ansatz-degree", "2"}.
[[gnu::abi_tag("v2")]] JETFLOW_API Outcome<Symmetries> discover(PointCloud cloud,
                                                                const std::map<std::string, std::string>& settings = {},
                                                                const std::string& pipeline = "default");

}  // namespace jetflow
