#pragma once

#include <atomic>

// How a program that embeds jetflow ends a run early. The command line ends the whole process instead.
namespace jetflow {

using StopFlag = std::atomic<bool>;

/// Throws when `flag` is raised. Null is never raised.
void stop_if_raised(const StopFlag* flag);

/// While this lives, its thread works for the run that `flag` stops. Scopes nest, as a waiting thread takes other work.
class StopScope {
 public:
  explicit StopScope(const StopFlag* flag);
  StopScope(const StopScope&) = delete;
  StopScope& operator=(const StopScope&) = delete;
  ~StopScope();

  /// That of this thread's innermost scope, or null.
  static const StopFlag* current();

 private:
  const StopFlag* outer_;
};

}  // namespace jetflow
