#pragma once

#include "data/formats/dataset.hpp"

namespace jetflow::input {

/// Gives the variables' attributes the meaning that the CF conventions for NetCDF define: packing, gaps, units, and
/// which variables only describe others.
void apply_conventions(std::vector<Variable>& variables, Reading& reading);

}  // namespace jetflow::input
