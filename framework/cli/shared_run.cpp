#include "cli/shared_run.hpp"

#include <fmt/core.h>

#include <filesystem>
#include <memory>
#include <vector>

#include "batch/team.hpp"
#include "cli/console.hpp"
#include "jetflow/error.hpp"
#include "support/problems.hpp"

namespace jetflow {
namespace {

/// The exit status as a digit and then the message, or nothing after a success.
std::string failure_in(const std::function<void()>& run) {
  try {
    run();
    return {};
  } catch (const UserError& error) {
    return std::string("2") + error.what();
  } catch (...) {
    return "1jetflow: " + current_exception_text();
  }
}

}  // namespace

int run_with_fellow_ranks(const std::string& command, const std::function<void()>& run) {
  std::error_code ignored;
  const std::string folder = std::filesystem::current_path(ignored);
  const std::unique_ptr<Team> team = join_team(std::hash<std::string>()(folder + '\n' + command));
  if (team->count() == 1) {
    run();
    return 0;
  }
  const RanksInUse in_use(*team);
  const std::string failure = failure_in(run);
  const bool was_interrupted = team->stop_exchanging();
  const std::vector<std::string> failures =
      team->exchange(std::vector(team->count(), was_interrupted ? std::string() : failure));
  if (!team->is_leader()) return 0;
  for (int rank = 0; rank < team->count(); ++rank) {
    if (failures[rank].empty()) continue;
    print_message((rank > 0 ? fmt::format("rank {} of {}: ", rank, team->count()) : "") + failures[rank].substr(1));
    return failures[rank].front() - '0';
  }
  if (was_interrupted) print_message("jetflow: the ranks ran different stages; give them the same pipeline files");
  return was_interrupted ? 1 : 0;
}

}  // namespace jetflow
