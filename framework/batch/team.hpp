#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>

#include "support/ranks.hpp"

namespace jetflow {

/// The processes that share a batch or a run: the ranks under mpirun, or else this one alone.
class Team : public Ranks {
 public:
  /// Gives 0, 1, 2, … and each number to one process only.
  using Tickets = std::function<std::size_t()>;

  /// Whether all processes give the same number. All must ask.
  virtual bool agrees_on(std::uint64_t number) = 0;

  /// Calls `work`, which draws tickets from one thread at a time. The leader returns only when all have finished.
  /// When any process's `work` throws, all processes end.
  virtual void share(const std::function<void(const Tickets&)>& work) = 0;

  /// Makes the next `exchange` of every rank that is still at work throw, and waits for that. Returns whether one of
  /// this rank's has thrown so. Once all ranks have called it, they can exchange again.
  virtual bool stop_exchanging() = 0;
};

/// Processes that differ in their `task` each work alone.
std::unique_ptr<Team> join_team(std::uint64_t task);

}  // namespace jetflow
