#pragma once

#include <string>
#include <string_view>

#include "jetflow/jet_space.hpp"

namespace jetflow {

/// Whether it is a usual name for time, such as t, tt, time or tau, in any case and with or without a unit.
bool is_time_name(std::string_view name);

/// The independent variable that is time: `named` if that is not empty, or else one with a usual name. Empty when
/// there is none.
std::string time_variable(const JetSpace& space, std::string_view named = {});

}  // namespace jetflow
