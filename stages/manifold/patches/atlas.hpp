#pragma once

#include "jetflow/atlas.hpp"
#include "manifold/patches/patch.hpp"
#include "manifold/patches/sheets.hpp"

namespace jetflow {

/// What the steps before the last fit have found.
struct Survey {
  const PointCloud& cloud;
  const Sheets& sheets;
  const SheetFits& fits;
  const PooledJets& jets;
  const Shape& shape;
};

/// Covers the manifold with patches. Where the sheets' own fits meet the request, those are the patches.
Atlas fit_manifold(const Survey& survey, const AtlasRequest& request, Notes& notes);

/// All steps at once, from the choice of the question on. The rows are in random order.
Atlas atlas_of(const PointCloud& cloud, const AtlasRequest& request, Notes& notes);

/// The fits of all sheets as one atlas, without the rank of a family, the centre or the scale.
Atlas joined_sheets(const PointCloud& cloud, const Sheets& sheets, const SheetFits& fits);

/// That of each patch.
Vector slope_errors(const Atlas& atlas);

}  // namespace jetflow
