#include "batch/scheduler.hpp"

#include <tbb/flow_graph.h>

#include <exception>
#include <tuple>

namespace jetflow {
namespace {

struct Job {
  std::size_t number = 0;
  double memory = 0;
  std::exception_ptr failure;
};

/// Decides which jobs may start. A limiter_node could count them, but not weigh their memory.
class Admission {
 public:
  explicit Admission(const Schedule& schedule) : schedule_(schedule) {}

  void release(const Job& job) {
    --jobs_;
    memory_ -= job.memory;
    fail(job.failure);
  }

  std::optional<Job> admit() {
    if (failure_ || jobs_ >= schedule_.most_jobs) return std::nullopt;
    if (!waiting_) waiting_ = fetch();
    if (!waiting_ || (jobs_ > 0 && memory_ + waiting_->memory > schedule_.most_memory)) return std::nullopt;
    ++jobs_;
    memory_ += waiting_->memory;
    return std::exchange(waiting_, std::nullopt);
  }

  void rethrow_failure() const {
    if (failure_) std::rethrow_exception(failure_);
  }

 private:
  void fail(const std::exception_ptr& failure) {
    if (!failure_) failure_ = failure;
  }

  std::optional<Job> fetch() {
    try {
      const std::optional<std::size_t> number = exhausted_ ? std::nullopt : schedule_.next();
      if (number) return Job{*number, schedule_.memory_of(*number), nullptr};
    } catch (...) {
      fail(std::current_exception());
    }
    exhausted_ = true;
    return std::nullopt;
  }

  const Schedule& schedule_;
  int jobs_ = 0;
  double memory_ = 0;
  bool exhausted_ = false;
  std::optional<Job> waiting_;
  std::exception_ptr failure_;
};

}  // namespace

void stream_jobs(const Schedule& schedule) {
  // Jobs circle between two nodes: each that comes back to the gate makes room for more.
  using Gate = tbb::flow::multifunction_node<std::optional<Job>, std::tuple<Job>>;
  Admission admission(schedule);
  tbb::flow::graph graph;
  Gate gate(graph, tbb::flow::serial, [&](const std::optional<Job>& ended, Gate::output_ports_type& ports) {
    if (ended) admission.release(*ended);
    while (const std::optional<Job> job = admission.admit()) std::get<0>(ports).try_put(*job);
  });
  tbb::flow::function_node<Job, std::optional<Job>> worker(graph, tbb::flow::unlimited, [&](Job job) {
    try {
      schedule.work(job.number);
    } catch (...) {
      job.failure = std::current_exception();
    }
    return std::optional(job);
  });
  tbb::flow::make_edge(tbb::flow::output_port<0>(gate), worker);
  tbb::flow::make_edge(worker, gate);
  gate.try_put(std::nullopt);
  graph.wait_for_all();
  admission.rethrow_failure();
}

}  // namespace jetflow
