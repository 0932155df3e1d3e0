#pragma once

#include <limits>
#include <string>

namespace jetflow {

/// What a container or a cluster's job may use. Infinite where there is no limit.
struct ControlGroupLimits {
  double memory = std::numeric_limits<double>::infinity();  ///< In bytes.
  double cores = std::numeric_limits<double>::infinity();   ///< Seconds of CPU time in a second.
};

/// The tightest limits on this process's control groups and those above them, in either version of the kernel's
/// interface. `root` is the folder that holds /proc and /sys.
ControlGroupLimits control_group_limits(const std::string& root = "");

}  // namespace jetflow
