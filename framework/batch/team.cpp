#include "batch/team.hpp"

#include <cstdlib>

#include "support/installation.hpp"
#include "support/text.hpp"

namespace jetflow {
namespace {

class LoneProcess final : public Team {
 public:
  bool is_leader() const override { return true; }
  bool agrees_on(std::uint64_t /*number*/) override { return true; }

  void share(const std::function<void(const Tickets&)>& work) override {
    std::size_t next = 0;
    work([&] { return next++; });
  }
};

/// Starting MPI takes a good part of a second, so the launcher's variables are asked first.
bool has_fellow_ranks() {
  for (const char* variable : {"OMPI_COMM_WORLD_SIZE", "PMI_SIZE"}) {
    if (const char* const size = std::getenv(variable)) return parse_number(size) > 1.0;
  }
  return std::getenv("PMIX_RANK") != nullptr;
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
