#pragma once

#include <catch2/catch.hpp>
#include <hwy/targets.h>

namespace jetflow {

/// Runs `check` with the kernels held to each instruction set that this machine offers, down to the scalar one.
template <class Check>
void on_every_instruction_set(Check check) {
  struct Restore {
    ~Restore() { hwy::SetSupportedTargetsForTest(0); }
  } const restore;
  for (const std::int64_t target : hwy::SupportedAndGeneratedTargets()) {
    INFO(hwy::TargetName(target));
    hwy::SetSupportedTargetsForTest(target);
    check();
  }
}

}  // namespace jetflow
