#include "support/stopping.hpp"

#include <stdexcept>
#include <utility>

namespace jetflow {
namespace {

thread_local const StopFlag* current_stop_flag = nullptr;

}  // namespace

void stop_if_raised(const StopFlag* flag) {
  if (flag && flag->load(std::memory_order_relaxed)) throw std::runtime_error("the run was stopped");
}

StopScope::StopScope(const StopFlag* flag) : outer_(std::exchange(current_stop_flag, flag)) {}

StopScope::~StopScope() { current_stop_flag = outer_; }

const StopFlag* StopScope::current() { return current_stop_flag; }

}  // namespace jetflow
