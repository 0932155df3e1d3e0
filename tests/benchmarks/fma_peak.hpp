#pragma once

namespace jetflow {

struct FmaWork {
  double flops;
  double result;  ///< To be kept, so that the work cannot be optimised away.
};

/// Independent chains of multiply-adds in registers, in the best instruction set: the most that one core can do.
FmaWork saturate_fma_units(double factor);

}  // namespace jetflow
