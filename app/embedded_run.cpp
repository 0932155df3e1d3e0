#include "embedded_run.hpp"

#include <tbb/info.h>
#include <tbb/task_arena.h>

#include <algorithm>
#include <deque>
#include <filesystem>
#include <map>
#include <mutex>
#include <optional>

#include "jetflow/error.hpp"
#include "pipeline/executor.hpp"
#include "registry/plugin_loader.hpp"
#include "support/control_group.hpp"
#include "support/version.hpp"

namespace jetflow::embedded {
namespace {

/// From a view to the name of its stage.
using ViewStages = std::map<std::string, std::string>;

/// Rewrites a pipeline so that its answer goes to views, and to the files that the user has named.
class ViewMaker {
 public:
  ViewMaker(Description& description, const Registry& registry) : description_(description), registry_(registry) {}

  ViewStages add_views(const Settings& settings) && {
    if (std::optional<StageDescription> writer = take_writer("json")) {
      add_view("text", *writer);
      writer->options.erase("format");
      writer->options["json"] = {"true", {}};
      add_view("json", *writer);
    } else if (std::optional<StageDescription> mover = take_writer("amount")) {
      // The name only picks the format, but its folder must be one that could be written.
      mover->options["output"] = {(std::filesystem::temp_directory_path() / "jetflow-table.npy").string(), {}};
      add_view("table", *mover);
    }
    if (description_.parameter("report")) add_report(settings);
    return std::move(views_);
  }

 private:
  bool has_option(const StageDescription& stage, const std::string& name) const {
    const StageType* const type = registry_.find(stage.type);
    if (!type || !type->library.empty()) return false;
    const std::unique_ptr<Stage> sample = type->make();
    return std::ranges::count(sample->options(), name, &OptionSlot::name) > 0;
  }

  /// A copy of the last stage that has the option and ends a branch, set to print. The stage itself stays only if it
  /// writes a file.
  std::optional<StageDescription> take_writer(const std::string& option) {
    std::vector<StageDescription>& stages = description_.stages;
    for (auto stage = stages.end(); stage != stages.begin();) {
      --stage;
      if (stage->inputs.empty() || description_.feeders.contains(stage->name) || !has_option(*stage, option)) continue;
      StageDescription copy = *stage;
      const auto output = copy.options.extract("output");
      if (!output || !is_set(output.mapped().value) || setting_text(output.mapped().value) == "-") stages.erase(stage);
      return copy;
    }
    return std::nullopt;
  }

  void add_report(Settings settings) {
    settings["report"] = "/dev/null";
    for (const StageDescription& stage : describe(description_.name, settings).stages) {
      const auto file = stage.options.find("file");
      if (file != stage.options.end() && file->second.parameter == "report") add_view("report", stage);
    }
  }

  void add_view(const std::string& view, StageDescription stage) {
    stage.name += "-as-" + view;
    if (views_.emplace(view, stage.name).second) description_.stages.push_back(std::move(stage));
  }

  Description& description_;
  const Registry& registry_;
  ViewStages views_;
};

/// More threads than cores would need a limit for the whole process, which is not a library's to set.
int thread_count(int wanted) {
  static const int usable = usable_cores();
  return wanted > 0 ? std::min(wanted, tbb::info::default_concurrency()) : usable;
}

}  // namespace

std::string library_version() { return std::string(version()); }

std::vector<Parameter> parameters_of(const std::string& pipeline, const Settings& settings) {
  return describe(pipeline, settings).parameters;
}

struct Run::State {
  int threads = 1;
  ViewStages views;
  std::deque<input::LentReader> lenders;
  Plan plan;
  RunRequest request;
  RunResult result;
  StopFlag is_stopped = false;
  std::mutex progress_mutex;
  std::pair<double, std::string> progress;
};

Run::Run(const std::string& pipeline, const Settings& settings, const std::vector<std::string>& plugins, int threads,
         std::string command)
    : state_(std::make_unique<State>()) {
  State& state = *state_;
  const Registry registry = load_registry(plugins);
  const Description as_written = describe(pipeline, settings);
  Description with_views = as_written;
  state.views = ViewMaker(with_views, registry).add_views(settings);
  try {
    state.plan = make_plan(with_views, registry, Purpose::run);
  } catch (const UserError&) {
    make_plan(as_written, registry, Purpose::run);  // Tells the faults once, and in the user's own stages.
    throw;
  }
  state.threads = thread_count(threads);
  state.request = {.command = std::move(command), .stop = &state.is_stopped};
  state.request.on_progress = [&state](double share, const std::string& stage) {
    const std::scoped_lock lock(state.progress_mutex);
    state.progress = {std::max(share, state.progress.first), stage};
  };
  for (const auto& [view, stage] : state.views) state.request.deferred.insert(stage);
}

Run::~Run() = default;

std::vector<std::string> Run::views() const {
  std::vector<std::string> names;
  names.reserve(state_->views.size());
  for (const auto& [view, stage] : state_->views) names.push_back(view);
  return names;
}

std::pair<std::string, Notes> Run::execute(std::vector<input::LentData> data) {
  State& state = *state_;
  for (input::LentData& lent : data) {
    const Reader& reader = state.lenders.emplace_back(std::move(lent));
    state.plan.formats.insert(state.plan.formats.begin(), {.name = "lent", .reader = &reader});
  }
  state.result = tbb::task_arena(state.threads).execute([&] { return jetflow::execute(state.plan, state.request); });
  state.plan.formats.erase(state.plan.formats.begin(), state.plan.formats.begin() + std::ssize(data));
  return {std::move(state.result.printed), std::move(state.result.notes)};
}

std::pair<std::string, Notes> Run::render(const std::string& view) {
  const std::string& stage = state_->views.at(view);
  Rendering made = tbb::task_arena(state_->threads).execute([&] { return state_->result.run_deferred(stage); });
  return {std::move(made.content), std::move(made.notes)};
}

void Run::stop() { state_->is_stopped = true; }

std::pair<double, std::string> Run::progress() const {
  const std::scoped_lock lock(state_->progress_mutex);
  return state_->progress;
}

}  // namespace jetflow::embedded
