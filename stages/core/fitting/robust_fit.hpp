#pragma once

#include "core/fitting/expansion.hpp"

namespace jetflow {

struct RobustFit {
  Expansion expansion;
  Index outliers = 0;
  bool white = false;  ///< Whether the residuals are independent noise, with nothing left to resolve.
};

/// `expand`, repeated while the residuals show isolated outliers or noise of uneven size. Both change `data.weights`.
RobustFit robust_fit(Observations& data, DegreeRange degrees, const Vector& roundoff);

}  // namespace jetflow
