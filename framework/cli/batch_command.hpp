#pragma once

#include "cli/arguments.hpp"
#include "registry/registry.hpp"

namespace jetflow {

/// Lists or does the runs of a batch, and returns the exit status.
int run_batch_command(const Arguments& arguments, const Registry& registry);

}  // namespace jetflow
