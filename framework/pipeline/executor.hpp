#pragma once

#include <functional>
#include <map>
#include <memory>
#include <string>
#include <vector>

#include "pipeline/plan.hpp"

namespace jetflow {

using PayloadsByPort = std::map<const Port*, std::shared_ptr<const void>>;

struct RunRequest {
  std::string command;
  PayloadsByPort supplied;     ///< The outputs of the plan's supplied stages.
  const Port* kept = nullptr;  ///< An output to hand back.

  /// Told the share of the run that is done and the stage at work, from any thread.
  std::function<void(double share, const std::string& stage)> on_progress;
};

struct StageTime {
  std::string name;
  double seconds = 0;
};

struct RunResult {
  std::string printed;
  std::vector<std::string> files;  ///< Those that it wrote.
  Notes notes;
  std::vector<std::string> unprinted_warnings;  ///< Those that no stage has put into `printed`.
  std::vector<StageTime> times;
  std::shared_ptr<const void> kept;
};

/// Runs the plan as a flow graph with a node for each stage, and then gives its files their names.
/// When a stage fails, throws an error that names it, and writes no file.
RunResult execute(const Plan& plan, const RunRequest& request);

}  // namespace jetflow
