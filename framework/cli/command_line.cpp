#include "cli/command_line.hpp"

#include <fmt/core.h>
#include <tbb/global_control.h>
#include <tbb/task_arena.h>

#include "cli/batch_command.hpp"
#include "cli/console.hpp"
#include "cli/progress_bar.hpp"
#include "cli/schema.hpp"
#include "cli/shared_run.hpp"
#include "cli/stage_reference.hpp"
#include "pipeline/dot.hpp"
#include "pipeline/executor.hpp"
#include "registry/plugin_loader.hpp"
#include "support/text.hpp"

namespace jetflow {
namespace {

RunResult execute_with_progress(const Plan& plan, const std::string& command) {
  ProgressBar bar;
  const auto show = [&](double share, const std::string& stage) { bar.update(share, stage); };
  return execute(plan, {.command = command, .on_progress = show});
}

void run_pipeline(const Plan& plan, const std::string& command, bool timings) {
  const RunResult result = execute_with_progress(plan, command);
  print_result(result.printed);
  for (const std::string& warning : result.unprinted_warnings) print_message("warning: " + warning);
  if (!timings) return;
  for (const auto& [name, seconds] : result.times) print_message(fmt::format("{:.4f} s  {}", seconds, name));
}

void report_valid(const Plan& plan) {
  print_result(fmt::format("{}: valid, {}\n", terminal_text(plan.name), counted(std::ssize(plan.stages), "stage")));
  for (const std::string& warning : plan.warnings) print_message("warning: " + warning);
}

std::string stage_listing(const Registry& registry, const Arguments& arguments,
                          const std::vector<PipelineCommand>& commands) {
  if (arguments.json) return stages_json(registry, arguments.subject);
  if (arguments.markdown) return stages_markdown(registry, arguments.subject, shipped_examples(commands));
  return terminal_text(stages_text(registry, arguments.subject));
}

int act(const Arguments& arguments, const std::string& command, const std::vector<PipelineCommand>& commands) {
  const Registry registry = load_registry(arguments.plugins);
  const auto plan = [&](Purpose purpose) {
    return make_plan(describe(arguments.subject, arguments.settings), registry, purpose);
  };
  switch (arguments.action) {
    case Action::run:
      return run_with_fellow_ranks(command, [&] { run_pipeline(plan(Purpose::run), command, arguments.timings); });
    case Action::check:
      report_valid(plan(Purpose::inspect));
      break;
    case Action::graph:
      print_result(dot_text(plan(Purpose::inspect)));
      break;
    case Action::stages:
      print_result(stage_listing(registry, arguments, commands));
      break;
    case Action::schema:
      print_result(pipeline_schema(registry));
      break;
    case Action::batch:
      return run_batch_command(arguments, registry);
  }
  return 0;
}

}  // namespace

int run_command_line(const std::vector<std::string>& words, const std::vector<PipelineCommand>& commands) {
  try {
    stop_cleanly_on_signals();
    const std::optional<Arguments> arguments = parse_arguments(words, commands);
    if (!arguments) return 0;
    const int threads = arguments->threads > 0 ? arguments->threads : usable_cores();
    const tbb::global_control limit(tbb::global_control::max_allowed_parallelism, threads);
    return tbb::task_arena(threads).execute([&] { return act(*arguments, command_text(words), commands); });
  } catch (const UserError& error) {
    print_message(error.what());
    return 2;
  } catch (...) {
    print_message("jetflow: " + current_exception_text());
    return 1;
  }
}

}  // namespace jetflow
