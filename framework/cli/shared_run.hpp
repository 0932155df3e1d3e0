#pragma once

#include <functional>
#include <string>

namespace jetflow {

/// Does `run` together with the other ranks that mpirun has given this command in this folder, and returns the exit
/// status. However many of them fail, the leader reports one failure. A process that is alone lets its exceptions pass.
int run_with_fellow_ranks(const std::string& command, const std::function<void()>& run);

}  // namespace jetflow
