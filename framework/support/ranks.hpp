#pragma once

#include <string>
#include <vector>

namespace jetflow {

/// The processes that share one run: the ranks under mpirun. This class itself is a process that works alone.
class Ranks {
 public:
  Ranks() = default;
  Ranks(const Ranks&) = delete;
  Ranks& operator=(const Ranks&) = delete;
  virtual ~Ranks() = default;

  virtual int rank() const { return 0; }
  virtual int count() const { return 1; }

  /// Only the leader prints and writes files.
  bool is_leader() const { return rank() == 0; }

  /// Sends parcel i to rank i, and returns the parcel from each rank. All ranks must call it equally often, and so
  /// only stages that follow one another may. Throws when another rank has stopped.
  virtual std::vector<std::string> exchange(std::vector<std::string> parcels) { return parcels; }

  /// Whether each rank's clouds are one cell of the data.
  bool hold_cells = false;
};

/// Those of the innermost RanksInUse, or else this process alone.
Ranks& current_ranks();

class RanksInUse {
 public:
  explicit RanksInUse(Ranks& ranks);
  RanksInUse(const RanksInUse&) = delete;
  RanksInUse& operator=(const RanksInUse&) = delete;
  ~RanksInUse();

 private:
  Ranks* earlier_;
};

}  // namespace jetflow
