#pragma once

#include <atomic>
#include <cstdint>
#include <deque>
#include <exception>
#include <list>
#include <mutex>
#include <optional>
#include <set>
#include <sstream>

#include "pipeline/executor.hpp"
#include "support/atomic_file.hpp"

namespace jetflow {

class StageContext;

/// What the stages of one run share.
struct RunState {
  const Plan& plan;
  const RunRequest& request;
  Provenance provenance;
  std::deque<StageContext>& contexts;
  std::atomic<double> stages_done = 0;
  std::mutex output_mutex{};
  std::set<std::string> output_paths{};
};

/// All that one stage is given and leaves behind in one run.
class StageContext final : public Context {
 public:
  StageContext(RunState& run, std::size_t position);
  StageContext(const StageContext&) = delete;
  StageContext& operator=(const StageContext&) = delete;
  ~StageContext() = default;

  void warn(std::string text) override { own_notes.warnings.push_back(std::move(text)); }
  void record(Fact fact) override { own_notes.facts.push_back(std::move(fact)); }
  Notes notes() const override;
  void print(std::string_view text) override { printed += text; }
  std::ostream& create_file(const std::string& path) override;
  void progress(double share) override;
  void require_memory(double bytes, std::string_view what) override;
  const Provenance& provenance() const override { return run_.provenance; }
  void set_aside(const Port& input) override { inputs_set_aside.insert(&input); }
  std::vector<detail::FileFormat> file_formats() const override { return run_.plan.formats; }

  PayloadsByPort inputs;
  PayloadsByPort outputs;
  std::set<const Port*> inputs_set_aside;
  Notes own_notes;
  std::string printed;
  std::list<AtomicFile> files;
  std::optional<std::ostringstream> file_in_memory;  ///< Where set, it stands in for any file.
  mutable bool has_read_notes = false;
  double seconds = 0;
  std::exception_ptr failure;
  std::exception_ptr decline;  ///< Its own, or that of the stage for whose output it was skipped.

 private:
  const std::shared_ptr<const void>& payload(const Port& port) const override { return inputs.at(&port); }
  void publish(const Port& port, std::shared_ptr<const void> value) override { outputs[&port] = std::move(value); }

  RunState& run_;
  std::size_t position_;
  std::atomic<double> share_done_ = 0;
};

/// The plan's warnings, and the notes of the stages marked in `included` and of those upstream, except behind an input
/// that was set aside. All those stages must have finished, or be the caller.
Notes notes_up_to(const RunState& run, std::vector<bool> included);

/// Appends `more`, without repeating a warning or the name of a fact.
void merge_notes(Notes& notes, const Notes& more);

}  // namespace jetflow
