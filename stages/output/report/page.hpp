#pragma once

#include <string>

#include "jetflow/context.hpp"
#include "jetflow/normals.hpp"
#include "jetflow/point_cloud.hpp"
#include "jetflow/symmetries.hpp"

namespace jetflow {

struct ReportSubject {
  const Symmetries* symmetries = nullptr;
  const PointCloud* cloud = nullptr;  ///< Without it there are no pictures of the flows.
  const Normals* normals = nullptr;   ///< Without them there is no map of the invariance.
  Notes notes;
  Provenance provenance;
};

/// One HTML page with no script and no reference to anything outside it. Its size does not grow with the data.
std::string report_page(const ReportSubject& subject);

}  // namespace jetflow
