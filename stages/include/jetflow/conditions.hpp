#pragma once

#include <string_view>
#include <vector>

#include "jetflow/ansatz.hpp"
#include "jetflow/evidence.hpp"
#include "jetflow/matrix.hpp"
#include "jetflow/region.hpp"
#include "jetflow/unknowns.hpp"

namespace jetflow {

/// The conditions of one region, whose error is independent of the others'. The members are as in Conditions.
struct RegionConditions {
  Region region;
  Matrix factor;
  Matrix error;
  double degrees_of_freedom = 0;
  double scale_degrees_of_freedom = 0;
};

/// Homogeneous linear conditions P·c = 0 on the working coefficients c of some unknowns, reduced to square factors.
struct Conditions {
  static constexpr std::string_view payload_name = "Conditions";

  Evidence evidence;
  Ansatz ansatz;
  Index rows = 0;  ///< Of P.
  Matrix factor;   ///< R, with ‖R·c‖ = ‖P·c‖.
  Matrix error;  ///< F, with ‖F·c‖ the part of ‖P·c‖ to expect from error alone. Empty when that is unknown.

  /// The number of independent parts, of about equal size, in that error. Zero when only its size is known.
  double degrees_of_freedom = 0;

  /// The share of the conditions whose error is measured noise. That of the others is an estimate of its size.
  double modelled_share = 0;

  Unknowns unknowns;

  /// How well the size of the error is known: as well as a variance from this many samples. Zero when F gives only its
  /// order of magnitude.
  double scale_degrees_of_freedom = 0;

  /// The same conditions region by region, which shows where a symmetry fails. It may be empty.
  std::vector<RegionConditions> regions;

  /// The residual that a break of relative size 1 leaves, over the root mean square residual of all unit fields.
  /// Weights that suit the generators make it small.
  double gain = 1;
};

}  // namespace jetflow
