#pragma once

#include <string>

#include "jetflow/symmetries.hpp"

namespace jetflow::reduction {

/// The equation, the verdict and the generators of a result JSON. The generators' `terms` are their tidy readings.
/// Throws UserError, which names the file.
Symmetries read_saved_algebra(const std::string& path);

}  // namespace jetflow::reduction
