#include "core/numerics/parallel.hpp"

#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>

#include <algorithm>

#include "support/stopping.hpp"

namespace jetflow {

void for_each_index(std::ptrdiff_t size, const std::function<void(std::ptrdiff_t)>& body) {
  const auto unless_stopped = [&body, flag = StopScope::current()](std::ptrdiff_t index) {
    stop_if_raised(flag);
    const StopScope scope(flag);
    body(index);
  };
  if (size == 1) {
    unless_stopped(0);
    return;
  }
  // Without isolation a thread that waits here could start a whole other run, and this one would wait for it.
  tbb::this_task_arena::isolate([&] { tbb::parallel_for(std::ptrdiff_t{0}, size, unless_stopped); });
}

void for_each_block(std::ptrdiff_t size, std::ptrdiff_t block_size,
                    const std::function<void(std::ptrdiff_t, std::ptrdiff_t)>& body) {
  for_each_index(block_count(size, block_size),
                 [&](std::ptrdiff_t block) { body(block * block_size, std::min(size, (block + 1) * block_size)); });
}

}  // namespace jetflow
