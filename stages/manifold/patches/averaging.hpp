#pragma once

#include "jetflow/normal_patches.hpp"
#include "manifold/patches/atlas.hpp"

// The invariance condition is averaged over each patch, which cancels most of the noise in the derivatives.
namespace jetflow {

struct AveragingPlan {
  ChebyshevBasis tests;
  int margin = degree_margin;  ///< The degrees to fit beyond the needed ones.
  bool white = false;
  Index sites = 0;
};

/// For each patch, enough tests to fix so many coefficients alone or, when the patches are many, for a few of them to.
std::vector<AveragingPlan> plan_averages(const Atlas& atlas, Index coefficients);

/// The tests and the error of one patch, whose normals' components were multiplied by the `factors`.
NormalPatch averaging_of(const Atlas& atlas, Index patch, const AveragingPlan& plan, const Vector& factors);

}  // namespace jetflow
