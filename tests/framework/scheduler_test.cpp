#include "batch/scheduler.hpp"

#include <catch2/catch.hpp>
#include <tbb/global_control.h>
#include <tbb/task_arena.h>

#include <algorithm>
#include <chrono>
#include <mutex>
#include <thread>
#include <vector>

namespace jetflow {
namespace {

std::function<std::optional<std::size_t>()> counting_to(std::size_t count) {
  return [count, next = std::size_t{0}]() mutable { return next < count ? std::optional(next++) : std::nullopt; };
}

TEST_CASE("each job runs once, within the bounds on jobs and memory", "[batch]") {
  const int most_jobs = GENERATE(1, 3);
  const auto memory_of = [](std::size_t job) { return job % 10 == 0 ? 50.0 : static_cast<double>(job % 7); };
  std::mutex mutex;
  std::vector<int> times_run(100);
  int jobs = 0;
  double memory = 0;
  bool within_bounds = true;
  const auto work = [&](std::size_t job) {
    std::unique_lock lock(mutex);
    ++times_run[job];
    memory += memory_of(job);
    ++jobs;
    within_bounds &= jobs <= most_jobs && (memory <= 10 || jobs == 1);
    lock.unlock();
    std::this_thread::sleep_for(std::chrono::microseconds(200));
    lock.lock();
    --jobs;
    memory -= memory_of(job);
  };
  const tbb::global_control limit(tbb::global_control::max_allowed_parallelism, 6);
  tbb::task_arena(6).execute([&] { stream_jobs({counting_to(times_run.size()), memory_of, work, most_jobs, 10}); });
  CHECK(within_bounds);
  CHECK(std::ranges::count(times_run, 1) == 100);
}

TEST_CASE("a job that throws ends the stream", "[batch]") {
  std::size_t last = 0;
  const auto work = [&](std::size_t job) {
    last = job;
    if (job == 3) throw std::runtime_error("job 3");
  };
  CHECK_THROWS_WITH(stream_jobs({counting_to(10), [](std::size_t) { return 0.0; }, work, 1, 1}), "job 3");
  CHECK(last == 3);
}

}  // namespace
}  // namespace jetflow
