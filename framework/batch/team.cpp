#include "batch/team.hpp"

#include <cstdlib>

#include "support/installation.hpp"
#include "support/text.hpp"

namespace jetflow {
namespace {

class LoneProcess final : public Team {
 public:
  bool agrees_on(std::uint64_t /*number*/) override { return true; }
  bool stop_exchanging() override { return false; }

  void share(const std::function<void(const Tickets&)>& work) override {
    std::size_t next = 0;
    work([&] { return next++; });
  }
};

/// Starting MPI takes a good part of a second, so the launcher's variables are asked first.
bool has_fellow_ranks() {
  if (std::getenv("JETFLOW_ALONE") != nullptr) return false;
  for (const char* variable : {"OMPI_COMM_WORLD_SIZE", "PMI_SIZE"}) {
    if (const char* const size = std::getenv(variable)) return parse_number(size) > 1.0;
  }
  const char* const tasks = std::getenv("SLURM_STEP_NUM_TASKS");
  return std::getenv("PMIX_RANK") != nullptr && (!tasks || parse_number(tasks) > 1.0);
}

}  // namespace

std::unique_ptr<Team> join_team(std::uint64_t task) {
  if (has_fellow_ranks()) {
    std::unique_ptr<Team> team(reinterpret_cast<Team* (*)()>(module_symbol("mpi", "jetflow_join_mpi_team"))());
    if (team->agrees_on(task)) return team;
  }
  return std::make_unique<LoneProcess>();
}

}  // namespace jetflow
