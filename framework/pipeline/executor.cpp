#include "pipeline/executor.hpp"

#include <fmt/core.h>
#include <tbb/flow_graph.h>
#include <tbb/info.h>

#include <algorithm>
#include <chrono>
#include <cmath>
#include <stdexcept>

#include "jetflow/declined.hpp"
#include "pipeline/plugin_ports.hpp"
#include "pipeline/stage_context.hpp"
#include "support/control_group.hpp"
#include "support/ranks.hpp"

namespace jetflow {
namespace {

Provenance provenance_of(const Plan& plan, const RunRequest& request) {
  Provenance provenance{.command = request.command, .pipeline = plan.name, .input_files = plan.input_files};
  for (const PlannedStage& stage : plan.stages) {
    std::set<std::size_t> producers;
    for (const Link& link : stage.links) producers.insert(link.producer);
    provenance.stages.push_back({stage.name, stage.type, {producers.begin(), producers.end()}});
  }
  return provenance;
}

/// The exception being handled, with the stage's name in front, and behind it the plugins that may be the cause.
std::exception_ptr failure_of(const Plan& plan, const PlannedStage& stage) {
  std::string message = fmt::format("stage \"{}\": {}", stage.name, current_exception_text());
  for (const Link& link : stage.links) {
    const PlannedStage& producer = plan.stages[link.producer];
    if (producer.library.empty() || producer.library == stage.library ||
        message.find(producer.library) != std::string::npos)
      continue;
    message += fmt::format("\nIts input \"{}\" is output \"{}.{}\" of the plugin {}.", link.input->name, producer.name,
                           link.output->name, producer.library);
  }
  try {
    throw;
  } catch (const UserError&) {
    return std::make_exception_ptr(UserError(message));
  } catch (...) {
    return std::make_exception_ptr(std::runtime_error(message));
  }
}

class Execution {
 public:
  Execution(const Plan& plan, const RunRequest& request)
      : state_{plan, request, provenance_of(plan, request), contexts_}, consumers_(plan.stages.size()) {
    for (std::size_t position = 0; position < plan.stages.size(); ++position) {
      contexts_.emplace_back(state_, position);
      for (const Link& link : plan.stages[position].links) consumers_[link.producer].push_back({position, link});
    }
  }

  RunResult run() {
    run_graph();
    for (const StageContext& context : contexts_) {
      if (context.failure) std::rethrow_exception(context.failure);
    }
    if (!current_ranks().is_leader()) return {};
    for (std::size_t position = 0; position < contexts_.size(); ++position) {
      if (contexts_[position].decline && is_goal(position)) std::rethrow_exception(contexts_[position].decline);
    }
    for (StageContext& context : contexts_) {
      for (AtomicFile& file : context.files) {
        file.commit();
        result_.files.push_back(file.path());
      }
    }
    gather_notes();
    return std::move(result_);
  }

  Rendering run_deferred(const std::string& name) {
    const std::vector<PlannedStage>& stages = state_.plan.stages;
    const auto stage = std::ranges::find(stages, name, &PlannedStage::name);
    StageContext& context = contexts_.at(stage - stages.begin());
    // The files may have changed since they were read, so no stage may vouch for them.
    state_.provenance.input_files.clear();
    std::ostringstream& file = context.file_in_memory.emplace();
    file.exceptions(std::ios::badbit);
    run_stage(*stage, context);
    context.inputs.clear();
    return {context.printed.empty() ? std::move(file).str() : std::move(context.printed), context.notes()};
  }

 private:
  struct Consumer {
    std::size_t position;
    Link link;
  };

  void run_graph() {
    using tbb::flow::continue_msg;
    // A context of its own keeps the run whole when something around it is cancelled.
    tbb::task_group_context group(tbb::task_group_context::isolated);
    tbb::flow::graph graph(group);
    std::deque<tbb::flow::continue_node<continue_msg>> nodes;
    const std::vector<Provenance::Node>& stages = state_.provenance.stages;
    for (std::size_t position = 0; position < stages.size(); ++position) {
      nodes.emplace_back(graph, [this, position](continue_msg) { visit(position); });
      for (const std::size_t producer : stages[position].producers) tbb::flow::make_edge(nodes[producer], nodes.back());
    }
    for (std::size_t position = 0; position < stages.size(); ++position) {
      if (stages[position].producers.empty()) nodes[position].try_put({});
    }
    graph.wait_for_all();
  }

  /// No exception leaves a node: TBB would cancel the other stages' loops, which then return half done.
  void visit(std::size_t position) {
    StageContext& context = contexts_[position];
    // Stages before a failed one still run, so that the failure reported is the first in the plan at any thread count.
    if (position < first_failure_) context.decline = inherited_decline(state_.plan.stages[position]);
    if (is_deferred(position)) return;
    const bool is_left_to_leader = is_goal(position) && !current_ranks().is_leader();
    if (position < first_failure_ && !context.decline && !is_left_to_leader) {
      try {
        run_stage(state_.plan.stages[position], context);
        hand_over(position);
      } catch (const Declined& declined) {
        const PlannedStage& stage = state_.plan.stages[position];
        context.decline = failure_of(state_.plan, stage);
        context.own_notes = {.facts = {{stage.name + " declined", declined.what()}}};
        context.printed.clear();
        context.files.clear();
      } catch (...) {
        context.failure = failure_of(state_.plan, state_.plan.stages[position]);
        for (std::size_t first = first_failure_; position < first;)
          first_failure_.compare_exchange_weak(first, position);
      }
    }
    // Each consumer holds its own reference, so a payload is freed when the last of them gets here.
    context.inputs.clear();
    context.outputs.clear();
  }

  bool is_deferred(std::size_t position) const {
    return state_.request.deferred.contains(state_.plan.stages[position].name);
  }

  /// Whether the run is for the sake of this stage: nothing reads it, or the caller does.
  bool is_goal(std::size_t position) const {
    const std::vector<const Port*>& ports = state_.plan.stages[position].stage->ports();
    return consumers_[position].empty() || std::ranges::count(ports, state_.request.kept) > 0;
  }

  /// The first decline in the plan that leaves the stage without a required input, or without any. Null if it can run.
  std::exception_ptr inherited_decline(const PlannedStage& stage) const {
    const auto is_declined = [&](const Link& link) { return contexts_[link.producer].decline != nullptr; };
    const bool lacks_all = std::ranges::all_of(stage.links, is_declined);
    std::size_t first = SIZE_MAX;
    for (const Link& link : stage.links) {
      if (is_declined(link) && (lacks_all || link.input->role == Port::Role::input))
        first = std::min(first, link.producer);
    }
    return first == SIZE_MAX ? nullptr : contexts_[first].decline;
  }

  void run_stage(const PlannedStage& stage, StageContext& context) const {
    if (stage.supplied) {
      context.outputs = state_.request.supplied;
      return;
    }
    const StopScope scope(state_.request.stop);
    const auto start = std::chrono::steady_clock::now();
    context.progress(0);
    const PayloadsByPort inputs = context.inputs;
    if (!stage.library.empty()) context.inputs = inputs_for_plugin(inputs);
    stage.stage->run(context);
    for (const Port* port : stage.stage->ports()) {
      if (port->role == Port::Role::output && !context.outputs.at(port)) {
        throw std::logic_error(fmt::format("it left its output \"{}\" empty", port->name));
      }
    }
    if (!stage.library.empty()) admit_outputs(stage, inputs, context);
    for (AtomicFile& file : context.files) file.finish(AtomicFile::Survives::power_loss);
    context.progress(1);
    context.seconds = std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
  }

  void hand_over(std::size_t position) {
    const PayloadsByPort& outputs = contexts_[position].outputs;
    for (const auto& [consumer, link] : consumers_[position]) {
      if (!outputs.contains(link.output))
        throw UserError(fmt::format("output \"{}\" is not supplied", link.output->name));
      contexts_[consumer].inputs.at(link.input) = outputs.at(link.output);
    }
    if (const auto kept = outputs.find(state_.request.kept); kept != outputs.end()) result_.kept = kept->second;
  }

  void gather_notes() {
    Notes printed_notes;
    std::vector<bool> goals;
    for (std::size_t position = 0; position < contexts_.size(); ++position) {
      const StageContext& context = contexts_[position];
      result_.printed += context.printed;
      result_.times.push_back({state_.plan.stages[position].name, context.seconds});
      goals.push_back(is_goal(position) && !is_deferred(position));
      if (context.has_read_notes && !context.printed.empty()) merge_notes(printed_notes, context.notes());
    }
    result_.notes = notes_up_to(state_, std::move(goals));
    for (const std::string& warning : result_.notes.warnings) {
      if (std::ranges::count(printed_notes.warnings, warning) == 0) result_.unprinted_warnings.push_back(warning);
    }
  }

  std::deque<StageContext> contexts_;
  RunState state_;
  std::vector<std::vector<Consumer>> consumers_;
  std::atomic<std::size_t> first_failure_ = SIZE_MAX;
  RunResult result_;
};

}  // namespace

int usable_cores() {
  return static_cast<int>(std::min<double>(tbb::info::default_concurrency(), std::ceil(control_group_limits().cores)));
}

RunResult execute(const Plan& plan, const RunRequest& request) {
  const auto execution = std::make_shared<Execution>(plan, request);
  RunResult result = execution->run();
  if (!request.deferred.empty())
    result.run_deferred = [execution](const std::string& stage) { return execution->run_deferred(stage); };
  return result;
}

}  // namespace jetflow
