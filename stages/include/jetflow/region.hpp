#pragma once

#include <string>

#include "jetflow/matrix.hpp"

namespace jetflow {

/// The rows of the data that something was worked out from.
struct Region {
  Index rows = 0;
  std::string run;  ///< Empty when there is only one, or when the region crosses runs.
  Vector low;       ///< The least value of each of the leading variables,
  Vector high;      ///< and the greatest.
};

}  // namespace jetflow
