#include "pipeline/stage_context.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <filesystem>

#include "support/memory.hpp"

namespace jetflow {

void merge_notes(Notes& notes, const Notes& more) {
  for (const std::string& warning : more.warnings) {
    if (std::ranges::find(notes.warnings, warning) == notes.warnings.end()) notes.warnings.push_back(warning);
  }
  for (const Fact& fact : more.facts) {
    const auto earlier = std::ranges::find(notes.facts, fact.name, &Fact::name);
    if (earlier == notes.facts.end()) {
      notes.facts.push_back(fact);
    } else {
      *earlier = fact;
    }
  }
}

StageContext::StageContext(RunState& run, std::size_t position) : run_(run), position_(position) {
  for (const Port* port : run.plan.stages[position].stage->ports()) {
    (port->role == Port::Role::output ? outputs : inputs)[port] = nullptr;
  }
}

Notes notes_up_to(const RunState& run, std::vector<bool> included) {
  for (std::size_t position = included.size(); position-- > 0;) {
    if (!included[position]) continue;
    for (const Link& link : run.plan.stages[position].links) {
      if (!run.contexts[position].inputs_set_aside.contains(link.input)) included[link.producer] = true;
    }
  }
  Notes all{.warnings = run.plan.warnings};
  for (std::size_t position = 0; position < included.size(); ++position) {
    if (included[position]) merge_notes(all, run.contexts[position].own_notes);
  }
  return all;
}

Notes StageContext::notes() const {
  // Only stages upstream are sure to have finished; any other would make the result depend on timing.
  has_read_notes = true;
  std::vector<bool> included(position_ + 1);
  included.back() = true;
  return notes_up_to(run_, std::move(included));
}

std::ostream& StageContext::create_file(const std::string& path) {
  if (file_in_memory) return *file_in_memory;
  std::error_code ignored;
  for (const std::string& input : run_.plan.input_files) {
    if (std::filesystem::equivalent(input, path, ignored)) {
      throw UserError(fmt::format("{}: will not write over an input of this run; choose another name", path));
    }
  }
  if (!std::filesystem::is_other(path, ignored)) {
    const std::scoped_lock lock(run_.output_mutex);
    if (!run_.output_paths.insert(std::filesystem::absolute(path).lexically_normal()).second) {
      throw UserError(fmt::format("{}: two outputs of this run have this name", path));
    }
  }
  return files.emplace_back(path).stream();
}

void StageContext::progress(double share) {
  stop_if_raised(run_.request.stop);
  if (!run_.request.on_progress) return;
  const double before = share_done_.fetch_add(share);
  const double gain = std::min(1.0, before + share) - std::min(1.0, before);
  const double done = run_.stages_done.fetch_add(gain) + gain;
  run_.request.on_progress(done / static_cast<double>(run_.plan.stages.size()), run_.plan.stages[position_].name);
}

void StageContext::require_memory(double bytes, std::string_view what) {
  constexpr double not_worth_asking = 32e6;
  if (bytes < not_worth_asking) return;
  if (const double available = available_memory(); bytes > available) {
    throw UserError(
        fmt::format("{} would take {} of memory, and {} is available", what, bytes_text(bytes), bytes_text(available)));
  }
}

}  // namespace jetflow
