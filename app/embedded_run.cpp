#include "embedded_run.hpp"

#include <tbb/info.h>
#include <tbb/task_arena.h>

#include <algorithm>
#include <deque>
#include <filesystem>
#include <iterator>
#include <map>
#include <mutex>

#include "jetflow/error.hpp"
#include "pipeline/executor.hpp"
#include "registry/plugin_loader.hpp"
#include "support/version.hpp"

namespace jetflow::embedded {
namespace {

/// A pipeline whose answer goes to views, and to the files that the user has named.
struct ViewedPipeline {
  Description description;
  std::map<std::string, std::string> stages;  ///< Of each view.

  void add(const std::string& view, StageDescription stage) {
    stage.name += "-as-" + view;
    if (stages.emplace(view, stage.name).second) description.stages.push_back(std::move(stage));
  }
};

/// Whether it is `transform`, or a built-in stage that can write JSON.
bool is_writer(const StageDescription& stage, const Registry& registry) {
  const StageType* const type = registry.find(stage.type);
  if (!type || !type->library.empty() || stage.inputs.empty()) return false;
  const std::unique_ptr<Stage> sample = type->make();
  return stage.type == "transform" || std::ranges::count(sample->options(), "json", &OptionSlot::name) > 0;
}

/// Makes views of the last writer that no stage reads. The writer itself stays only if it writes a file.
ViewedPipeline with_answer_views(Description description, const Registry& registry) {
  const auto is_last_writer = [&](const StageDescription& stage) {
    return !description.feeders.contains(stage.name) && is_writer(stage, registry);
  };
  const auto found = std::ranges::find_if(description.stages.rbegin(), description.stages.rend(), is_last_writer);
  if (found == description.stages.rend()) return {std::move(description)};
  StageDescription writer = *found;
  const Setting output = writer.options["output"].value;
  writer.options.erase("output");
  if (!is_set(output) || setting_text(output) == "-") description.stages.erase(std::next(found).base());

  ViewedPipeline pipeline{std::move(description)};
  if (writer.type == "transform") {
    // The name only picks the format, but its folder must be one that could be written.
    writer.options["output"] = {(std::filesystem::temp_directory_path() / "jetflow-table.npy").string(), {}};
    pipeline.add("table", writer);
    return pipeline;
  }
  pipeline.add("text", writer);
  writer.options.erase("format");
  writer.options["json"] = {"true", {}};
  pipeline.add("json", writer);
  return pipeline;
}

/// Adds the stage that the parameter `report` would bring.
ViewedPipeline with_report_view(ViewedPipeline pipeline, Settings settings) {
  if (!pipeline.description.parameter("report")) return pipeline;
  settings["report"] = "/dev/null";
  for (const StageDescription& stage : describe(pipeline.description.name, settings).stages) {
    const auto file = stage.options.find("file");
    if (file != stage.options.end() && file->second.parameter == "report") pipeline.add("report", stage);
  }
  return pipeline;
}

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
  std::map<std::string, std::string> views;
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
  const ViewedPipeline with_answer = with_answer_views(as_written, registry);
  const auto adopt = [&](const ViewedPipeline& viewed) {
    state.plan = make_plan(viewed.description, registry, Purpose::run);
    state.views = viewed.stages;
  };
  try {
    adopt(with_report_view(with_answer, settings));
  } catch (const UserError&) {
    // This tells any fault once, and in the user's own stages. If it finds none, they only cannot feed a report.
    make_plan(as_written, registry, Purpose::run);
    adopt(with_answer);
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
