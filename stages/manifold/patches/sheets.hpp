#pragma once

#include <optional>

#include "jetflow/context.hpp"
#include "jetflow/point_cloud.hpp"
#include "jetflow/sheets.hpp"

namespace jetflow {

/// What the user has fixed. The rest is chosen from the data.
struct AtlasRequest {
  std::optional<int> order;
  std::optional<int> degree;
  std::optional<int> points;
};

/// Decides which question the cloud may answer, and which of its rows to fit alone.
Sheets choose_sheets(const PointCloud& cloud, Notes& notes);

/// Runs that are to be pooled are fitted as the data suggest, since the request is for the manifold that they fill.
FitSettings sheet_settings(const Sheets& sheets, const AtlasRequest& request);

/// The cloud's rows are in random order.
SheetFits fit_sheets(const PointCloud& cloud, const Sheets& sheets, const FitSettings& settings);

/// These throw when a fit cannot be made.
void require_points(Index points, int dimension, const FitSettings& settings);
void require_order(const PointCloud& cloud, int order);

/// Throws unless the fits are graphs over the coordinates of these sheets.
void require_fits_of(const PointCloud& cloud, const Sheets& sheets, const SheetFits& fits);

}  // namespace jetflow
