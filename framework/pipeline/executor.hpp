#pragma once

#include <functional>
#include <map>
#include <memory>
#include <set>
#include <string>
#include <vector>

#include "pipeline/plan.hpp"
#include "support/stopping.hpp"

namespace jetflow {

using PayloadsByPort = std::map<const Port*, std::shared_ptr<const void>>;

struct RunRequest {
  std::string command;
  PayloadsByPort supplied;     ///< The outputs of the plan's supplied stages.
  const Port* kept = nullptr;  ///< An output to hand back.

  /// Told the share of the run that is done and the stage at work, from any thread.
  std::function<void(double share, const std::string& stage)> on_progress;

  /// Once this is raised, the run fails at the next stage, report of progress or turn of a parallel loop.
  const StopFlag* stop = nullptr;

  /// Stages that keep their inputs and wait for `RunResult::run_deferred`. No stage may read them.
  std::set<std::string> deferred;
};

/// What a deferred stage has made.
struct Rendering {
  std::string content;  ///< What it printed, or else what it would have written to a file.
  Notes notes;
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

  /// Runs a deferred stage, which it can do once for each. The plan and the request must outlive it.
  std::function<Rendering(const std::string& stage)> run_deferred;
};

/// The cores that the process may run on, within its quota of their time, which oneTBB does not know.
int usable_cores();

/// Runs the plan as a flow graph with a node for each stage, and then gives its files their names.
/// When a stage fails, throws an error that names it, and writes no file.
/// Of several ranks only the leader gets a result.
RunResult execute(const Plan& plan, const RunRequest& request);

}  // namespace jetflow
