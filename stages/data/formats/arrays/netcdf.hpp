#pragma once

#include <string_view>
#include <vector>

#include "data/formats/dataset.hpp"

namespace jetflow::input {

/// Whether these bytes begin a classic NetCDF file: CDF-1, CDF-2 or CDF-5. NetCDF-4 is HDF5.
bool is_classic_netcdf(std::string_view content);

/// Views into `bytes`: the format is a short header and then plain big-endian arrays.
std::vector<Variable> netcdf_variables(const Bytes& bytes);

}  // namespace jetflow::input
