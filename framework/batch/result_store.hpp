#pragma once

#include <cstdint>
#include <map>
#include <mutex>
#include <optional>
#include <string>

#include "batch/batch.hpp"
#include "pipeline/executor.hpp"

namespace jetflow {

enum class RunStatus : std::uint8_t {
  pending,  ///< Not done yet, or done with other inputs.
  done,     ///< Done just now.
  kept,     ///< Done before, and still valid.
  refused,  ///< Failed by a fault in the user's data or settings.
  failed,   ///< Failed in any other way.
};

struct RunOutcome {
  RunStatus status = RunStatus::pending;
  std::string cause;  ///< Of a failure.
};

/// The folder of a batch's results: runs/ID.json for each finished run, and failed/ID.json for each other that was
/// tried. Files are replaced whole, and a failure never removes a result. All methods may be called from many threads.
class ResultStore {
 public:
  ResultStore(const Batch& batch, const Registry& registry, std::string folder);

  const std::string& folder() const { return folder_; }

  /// Does the run, unless its result and other files are there, and were made from the same inputs, pipeline and
  /// plugins.
  RunOutcome complete(const BatchRun& run);

  /// What another process, or an earlier one, has left of the run.
  RunOutcome look_up(const BatchRun& run);

  /// Null when the run has no whole result file.
  Json result(const BatchRun& run) const;

 private:
  struct Prepared {
    Plan plan;
    std::string command;
    std::string fingerprint;
  };

  Prepared prepare(const BatchRun& run);
  std::string plugin_digest(const std::string& library);
  bool is_current(const BatchRun& run, const std::string& fingerprint) const;
  void save(const BatchRun& run, const RunResult& outcome, const std::string& fingerprint) const;
  RunOutcome note_failure(const BatchRun& run, RunStatus status) const;
  std::string stem(const std::string& subfolder, const BatchRun& run) const;

  const Batch& batch_;
  const Registry& registry_;
  std::string folder_;
  std::mutex plugin_mutex_;
  std::map<std::string, std::string> plugin_digests_;
};

}  // namespace jetflow
