#include "batch/result_store.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <filesystem>
#include <fstream>
#include <utility>

#include "support/atomic_file.hpp"
#include "support/digest.hpp"
#include "support/text.hpp"
#include "support/version.hpp"

namespace jetflow {
namespace {

namespace fs = std::filesystem;

/// Null unless the file holds a whole JSON object.
Json stored_object(const std::string& file) {
  Json json = Json::parse(std::ifstream(file), nullptr, /*allow_exceptions=*/false);
  return json.is_object() ? json : Json();
}

/// The command that gives the same result alone.
std::string equivalent_command(const std::string& pipeline, const Settings& settings) {
  std::string command = "jetflow run " + shell_word(pipeline);
  for (const auto& [name, value] : settings) {
    if (is_set(value)) command += " --set " + shell_word(name + '=' + setting_text(value));
  }
  return command;
}

}  // namespace

ResultStore::ResultStore(const Batch& batch, const Registry& registry, std::string folder)
    : batch_(batch), registry_(registry), folder_(std::move(folder)) {
  std::error_code problem;
  fs::create_directories(fs::path(folder_) / "runs", problem);
  if (problem) throw UserError(fmt::format("{}: cannot make the folder: {}", folder_, problem.message()));
  require_writable(fs::path(folder_) / "summary.csv");
  for (const char* subfolder : {"", "runs", "failed"}) remove_orphaned_drafts(fs::path(folder_) / subfolder);
}

std::string ResultStore::stem(const std::string& subfolder, const BatchRun& run) const {
  return fs::path(folder_) / subfolder / run.id;
}

Json ResultStore::result(const BatchRun& run) const { return stored_object(stem("runs", run) + ".json"); }

/// A plugin stays loaded as it first was, so it is read once.
std::string ResultStore::plugin_digest(const std::string& library) {
  const std::scoped_lock lock(plugin_mutex_);
  const auto [entry, is_new] = plugin_digests_.try_emplace(library);
  if (is_new) entry->second = file_digest(library).value_or("");
  return entry->second;
}

ResultStore::Prepared ResultStore::prepare(const BatchRun& run) {
  const Settings settings = batch_.settings(run, stem("runs", run));
  const Description description = describe(batch_.pipeline_file(run), settings);
  Plan plan = make_plan(description, registry_, Purpose::run);
  // Contents, not times or paths: a copied folder stays done, and an edit within one second is still seen.
  std::string sources = fmt::format("{} {} {}", version(), run.id, description.digest);
  for (const PlannedStage& stage : plan.stages) {
    if (!stage.library.empty()) sources += ' ' + plugin_digest(stage.library);
  }
  for (const detail::FileFormat& format : plan.formats) {
    if (!format.library.empty() && !plan.input_files.empty()) sources += ' ' + plugin_digest(format.library);
  }
  for (const std::string& file : plan.input_files) sources += ' ' + file_digest(file).value_or("unreadable");
  return {std::move(plan), equivalent_command(description.name, settings), digest(sources)};
}

bool ResultStore::is_current(const BatchRun& run, const std::string& fingerprint) const {
  const Json stored = result(run);
  const auto is_there = [&](const Json& file) {
    const std::string name = label_text(file);
    std::error_code absent;
    return fs::exists(
        name.starts_with(run_placeholder) ? stem("runs", run) + name.substr(run_placeholder.size()) : name, absent);
  };
  return stored.contains("fingerprint") && stored.at("fingerprint") == fingerprint &&
         std::ranges::all_of(stored.value("written", Json::array()), is_there);
}

void ResultStore::save(const BatchRun& run, const RunResult& outcome, const std::string& fingerprint) const {
  const std::string own_stem = stem("runs", run);
  Json json = Json::parse(outcome.printed, nullptr, /*allow_exceptions=*/false);
  Names written;
  for (const std::string& file : outcome.files) {
    // A run that prints nothing has put its result in a file.
    if (outcome.printed.empty() && !json.is_object() && file.ends_with(".json")) json = stored_object(file);
    if (file == own_stem + ".json") {
      if (!outcome.printed.empty() || !json.is_object()) {
        throw UserError(fmt::format("{}.json is the name of the run's result; choose another", run_placeholder));
      }
    } else {
      written.push_back(file.starts_with(own_stem) ? std::string(run_placeholder) + file.substr(own_stem.size())
                                                   : file);
    }
  }
  if (!json.is_object()) json = Json::object({{"output", outcome.printed}});
  if (!written.empty()) json["written"] = written;
  json["pipeline"] = run.pipeline;
  json["parameters"] = run.parameters;
  json["fingerprint"] = fingerprint;
  // Waiting for the disk would take longer than a small run. A file that a power cut spoils is found and made again.
  write_atomically(stem("runs", run) + ".json", json_text(json), AtomicFile::Survives::crash);
}

RunOutcome ResultStore::note_failure(const BatchRun& run, RunStatus status) const {
  RunOutcome outcome{status, current_exception_text()};
  try {
    fs::create_directories(fs::path(folder_) / "failed");
    const Json note{{"pipeline", run.pipeline},
                    {"parameters", run.parameters},
                    {"exit_status", status == RunStatus::refused ? 2 : 1},
                    {"cause", outcome.cause}};
    write_atomically(stem("failed", run) + ".json", json_text(note), AtomicFile::Survives::crash);
  } catch (const std::exception&) {
    outcome.status = RunStatus::failed;  // As on a full disk. The caller still reports the first cause.
  }
  return outcome;
}

RunOutcome ResultStore::complete(const BatchRun& run) {
  try {
    const Prepared prepared = prepare(run);
    const bool is_kept = is_current(run, prepared.fingerprint);
    if (!is_kept) save(run, execute(prepared.plan, {.command = prepared.command}), prepared.fingerprint);
    std::error_code absent;
    fs::remove(stem("failed", run) + ".json", absent);
    return {is_kept ? RunStatus::kept : RunStatus::done};
  } catch (const UserError&) {
    return note_failure(run, RunStatus::refused);
  } catch (...) {
    return note_failure(run, RunStatus::failed);
  }
}

RunOutcome ResultStore::look_up(const BatchRun& run) {
  if (const Json note = stored_object(stem("failed", run) + ".json"); note.contains("cause")) {
    return {note.value("exit_status", Json()) == 2 ? RunStatus::refused : RunStatus::failed,
            label_text(note.at("cause"))};
  }
  if (result(run).is_null()) return {};
  try {
    return {is_current(run, prepare(run).fingerprint) ? RunStatus::kept : RunStatus::pending};
  } catch (const UserError& error) {
    return {RunStatus::refused, error.what()};
  }
}

}  // namespace jetflow
