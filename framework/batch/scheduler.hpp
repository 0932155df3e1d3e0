#pragma once

#include <cstddef>
#include <functional>
#include <optional>

namespace jetflow {

/// Numbered jobs, and how many of them may be under way at once.
struct Schedule {
  /// The next job, or nothing when none is left. It is called by one thread at a time, and only when there is room.
  std::function<std::optional<std::size_t>()> next;

  std::function<double(std::size_t job)> memory_of;
  std::function<void(std::size_t job)> work;

  int most_jobs = 1;
  double most_memory = 0;  ///< A job that needs more than this runs alone.
};

/// Streams the jobs through a flow graph. When one throws, starts no more, and rethrows once the others have ended.
void stream_jobs(const Schedule& schedule);

}  // namespace jetflow
