#include "cli/batch_command.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/file.h>
#include <tbb/task_arena.h>
#include <unistd.h>

#include <algorithm>
#include <chrono>
#include <cmath>
#include <filesystem>

#include "batch/scheduler.hpp"
#include "batch/study.hpp"
#include "batch/team.hpp"
#include "cli/console.hpp"
#include "cli/progress_bar.hpp"
#include "support/atomic_file.hpp"
#include "support/memory.hpp"
#include "support/text.hpp"

namespace jetflow {
namespace {

/// What a run is taken to need for each byte of its input. The hungriest shipped pipeline, `published` at order 2,
/// takes 600 bytes for a point of 24.
constexpr double memory_per_input_byte = 25;

/// Every `count`-th run, from number `first`.
struct Shard {
  std::size_t first = 0;
  std::size_t count = 1;

  std::size_t run(std::size_t ticket) const { return first + ticket * count; }
  std::size_t size(const Batch& batch) const { return (batch.size() + count - 1 - first) / count; }
};

Shard parse_shard(const std::string& text) {
  if (text.empty()) return {};
  const std::size_t slash = text.find('/');
  const double part = parse_number(text.substr(0, slash)).value_or(-1);
  const double count = slash == std::string::npos ? 0 : parse_number(text.substr(slash + 1)).value_or(0);
  if (part < 0 || count < 1 || count > 1e9 || part > count || part != std::floor(part) || count != std::floor(count)) {
    throw UserError(fmt::format("--shard is \"{}\", but must be I/N with I from 0 to N - 1, or from 1 to N", text));
  }
  // Part N is part 0, so job arrays may count from either.
  return {static_cast<std::size_t>(std::fmod(part, count)), static_cast<std::size_t>(count)};
}

void list_runs(const Batch& batch, const Shard& shard) {
  for (std::size_t ticket = 0; ticket < shard.size(batch); ++ticket) {
    const BatchRun run = batch.run(shard.run(ticket));
    std::string line = run.id + ' ' + shell_word(run.pipeline);
    for (const auto& [name, value] : run.parameters.items()) line += ' ' + shell_word(name + '=' + label_text(value));
    print_result(terminal_text(line) + '\n');
  }
}

/// What became of this process's runs.
struct Ledger {
  std::vector<RunStatus> statuses;
  std::map<std::size_t, std::string> causes;
};

Ledger do_runs(const Batch& batch, ResultStore& store, Team& team, const Shard& shard, double memory) {
  using Clock = std::chrono::steady_clock;
  const Clock::time_point start = Clock::now();
  const std::size_t total = shard.size(batch);
  Ledger ledger{.statuses = std::vector<RunStatus>(batch.size())};
  std::mutex mutex;
  std::size_t reached = 0;
  std::size_t kept = 0;
  ProgressBar bar;
  const auto work = [&](std::size_t ticket) {
    RunOutcome outcome = store.complete(batch.run(shard.run(ticket)));
    const std::scoped_lock lock(mutex);
    ledger.statuses[shard.run(ticket)] = outcome.status;
    if (!outcome.cause.empty()) ledger.causes[shard.run(ticket)] = std::move(outcome.cause);
    // Tickets are drawn in order, so they also count what other ranks have done. Kept runs took no time.
    reached = std::max(reached, ticket + 1);
    kept += outcome.status == RunStatus::kept ? 1 : 0;
    const double each =
        std::chrono::duration<double>(Clock::now() - start).count() / std::max<double>(1, reached - kept);
    bar.update(static_cast<double>(reached) / total,
               fmt::format("{} of {} runs, {} left", reached, total, duration_text(each * (total - reached))));
  };
  team.share([&](const Team::Tickets& draw) {
    const auto next = [&] {
      const std::size_t ticket = draw();
      return ticket < total ? std::optional(ticket) : std::nullopt;
    };
    const auto memory_of = [&](std::size_t ticket) {
      return memory_per_input_byte * batch.input_size(batch.run(shard.run(ticket)));
    };
    stream_jobs({next, memory_of, work, tbb::this_task_arena::max_concurrency(), memory});
  });
  return ledger;
}

/// Makes shards take turns at the summary, so that the last to write it has seen all the others' results.
class FolderLock {
 public:
  explicit FolderLock(const std::string& folder) : descriptor_(open(folder.c_str(), O_RDONLY | O_CLOEXEC)) {
    flock(descriptor_, LOCK_EX);
  }
  FolderLock(const FolderLock&) = delete;
  FolderLock& operator=(const FolderLock&) = delete;
  ~FolderLock() { close(descriptor_); }

 private:
  int descriptor_;
};

/// Tells the user how the shard's runs went, and returns the exit status.
int report_outcome(const Batch& batch, const Summary& summary, const Shard& shard) {
  constexpr long long most_shown = 10;
  std::map<RunStatus, long long> counts;
  long long failures = 0;
  for (std::size_t ticket = 0; ticket < shard.size(batch); ++ticket) {
    const std::size_t run = shard.run(ticket);
    ++counts[summary.status(run)];
    if (summary.cell(run, "status") != "ok" && ++failures <= most_shown) {
      print_message(
          fmt::format("{}: {}: {}", summary.cell(run, "id"), summary.cell(run, "status"), summary.cell(run, "cause")));
    }
  }
  print_message(fmt::format("{}: {} done, {} kept from before or from other processes, {} failed",
                            counted(static_cast<long long>(shard.size(batch)), "run"), counts[RunStatus::done],
                            counts[RunStatus::kept], failures));
  if (failures == 0) return 0;
  return failures == counts[RunStatus::refused] ? 2 : 1;
}

void write_study(const Summary& summary, const StudyRequest& study, const std::filesystem::path& folder) {
  for (std::size_t run = 0; run < summary.size(); ++run) {
    if (summary.status(run) == RunStatus::pending) return;
  }
  const std::vector<ConvergenceCurve> curves = convergence_curves(summary, study);
  const std::string table = convergence_table(curves, study);
  write_atomically(folder / "study.md", table);
  write_atomically(folder / "study.svg", convergence_plot(curves, study));
  print_result(table);
}

}  // namespace

int run_batch_command(const Arguments& arguments, const Registry& registry) {
  const Shard shard = parse_shard(arguments.shard);
  const Batch batch(arguments.subject, arguments.settings, registry);
  if (arguments.dry_run) {
    list_runs(batch, shard);
    return 0;
  }
  ResultStore store(batch, registry, arguments.out);
  const std::unique_ptr<Team> team = join_team(shard.count << 32 | shard.first);
  const double memory = arguments.memory > 0 ? static_cast<double>(arguments.memory) : available_memory() / 2;
  const Ledger ledger = do_runs(batch, store, *team, shard, memory);
  if (!team->is_leader()) return 0;

  const FolderLock lock(store.folder());
  const Summary summary(batch, store, ledger.statuses, ledger.causes);
  const int status = report_outcome(batch, summary, shard);
  AtomicFile file(std::filesystem::path(store.folder()) / "summary.csv");
  summary.write_csv(file.stream());
  file.finish(AtomicFile::Survives::crash);
  file.commit();
  if (const std::optional<StudyRequest>& study = batch.study()) write_study(summary, *study, store.folder());
  return status;
}

}  // namespace jetflow
