#include "pipeline/executor.hpp"

#include <fmt/core.h>
#include <tbb/flow_graph.h>

#include <algorithm>
#include <chrono>
#include <stdexcept>

#include "pipeline/stage_context.hpp"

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

/// The exception being handled, with the stage's name in front.
std::exception_ptr failure_of(const PlannedStage& stage) {
  const std::string message = fmt::format("stage \"{}\": {}", stage.name, current_exception_text());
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
      : state_{plan, request, provenance_of(plan, request), contexts_}, readers_(plan.stages.size()) {
    for (std::size_t position = 0; position < plan.stages.size(); ++position) {
      contexts_.emplace_back(state_, position);
      for (const Link& link : plan.stages[position].links) readers_[link.producer].push_back({position, link});
    }
  }

  RunResult run() && {
    run_graph();
    for (const StageContext& context : contexts_) {
      if (context.failure) std::rethrow_exception(context.failure);
    }
    for (StageContext& context : contexts_) {
      for (AtomicFile& file : context.files) file.commit();
    }
    gather_notes();
    return std::move(result_);
  }

 private:
  struct Reader {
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
    if (position < first_failure_) {
      try {
        run_stage(state_.plan.stages[position], context);
        hand_over(position);
      } catch (...) {
        context.failure = failure_of(state_.plan.stages[position]);
        for (std::size_t first = first_failure_; position < first;)
          first_failure_.compare_exchange_weak(first, position);
      }
    }
    // Each reader holds its own reference, so a payload is freed when the last of them gets here.
    context.inputs.clear();
    context.outputs.clear();
  }

  void run_stage(const PlannedStage& stage, StageContext& context) const {
    if (stage.supplied) {
      context.outputs = state_.request.supplied;
      return;
    }
    const auto start = std::chrono::steady_clock::now();
    context.progress(0);
    stage.stage->run(context);
    for (const Port* port : stage.stage->ports()) {
      if (port->role == Port::Role::output && !context.outputs.at(port)) {
        throw std::logic_error(fmt::format("it left its output \"{}\" empty", port->name));
      }
    }
    for (AtomicFile& file : context.files) file.finish(AtomicFile::Survives::power_loss);
    context.progress(1);
    context.seconds = std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
  }

  void hand_over(std::size_t position) {
    const PayloadsByPort& outputs = contexts_[position].outputs;
    for (const auto& [reader, link] : readers_[position]) {
      if (!outputs.contains(link.output))
        throw UserError(fmt::format("output \"{}\" is not supplied", link.output->name));
      contexts_[reader].inputs.at(link.input) = outputs.at(link.output);
    }
    if (const auto kept = outputs.find(state_.request.kept); kept != outputs.end()) result_.kept = kept->second;
  }

  void gather_notes() {
    Notes printed_notes;
    for (std::size_t position = 0; position < contexts_.size(); ++position) {
      const StageContext& context = contexts_[position];
      result_.printed += context.printed;
      result_.times.push_back({state_.plan.stages[position].name, context.seconds});
      merge_notes(result_.notes, context.own_notes);
      if (context.has_read_notes && !context.printed.empty()) merge_notes(printed_notes, context.notes());
    }
    for (const std::string& warning : result_.notes.warnings) {
      if (std::ranges::count(printed_notes.warnings, warning) == 0) result_.unprinted_warnings.push_back(warning);
    }
  }

  std::deque<StageContext> contexts_;
  RunState state_;
  std::vector<std::vector<Reader>> readers_;
  std::atomic<std::size_t> first_failure_ = SIZE_MAX;
  RunResult result_;
};

}  // namespace

RunResult execute(const Plan& plan, const RunRequest& request) { return Execution(plan, request).run(); }

}  // namespace jetflow
