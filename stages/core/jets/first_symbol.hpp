#pragma once

#include "core/numerics/limits.hpp"

namespace jetflow {

/// A formula's variables from this number on are symbols, such as constants. Those below are jet coordinates.
inline constexpr int first_symbol = limits::jet_dimension;

}  // namespace jetflow
