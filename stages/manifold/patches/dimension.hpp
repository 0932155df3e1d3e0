#pragma once

#include "manifold/patches/patch.hpp"

namespace jetflow {

/// Whether the samples lie on a manifold of their `dimension`: in most small cells, the residuals of a fit are tiny,
/// or within the known error, or fall quickly with the degree. Had it more dimensions, they would stay put.
bool fits_dimension(const ManifoldSamples& samples);

/// The weaker test that allows for unknown noise: at some scale, most cells are thin beside their width.
bool nearly_fits_dimension(const ManifoldSamples& samples);

}  // namespace jetflow
