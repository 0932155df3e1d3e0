#include "benchmarks/fma_peak.hpp"
#include "core/numerics/instruction_sets.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "benchmarks/fma_peak_simd.cpp"
#include <hwy/foreach_target.h>

#include "core/numerics/lanes-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace jetflow::HWY_NAMESPACE {
namespace {

FmaWork run_chains(double factor) {
  constexpr int chains = 12;  // More than latency × units on any current processor.
  constexpr int steps = 10'000;
  std::array<Pack, chains> values;
  HWY_UNROLL(12)
  for (int i = 0; i < chains; ++i) values[i] = all(i);
  const Pack multiplier = all(factor);
  for (int step = 0; step < steps; ++step) {
    HWY_UNROLL(12)
    for (int i = 0; i < chains; ++i) values[i] = hn::MulAdd(values[i], multiplier, multiplier);
  }
  Pack sum = all(0);
  HWY_UNROLL(12)
  for (int i = 0; i < chains; ++i) sum += values[i];
  return {2.0 * lanes * chains * steps, hn::GetLane(sum)};
}

}  // namespace
}  // namespace jetflow::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace jetflow {

HWY_EXPORT(run_chains);

FmaWork saturate_fma_units(double factor) { return HWY_DYNAMIC_DISPATCH(run_chains)(factor); }

}  // namespace jetflow
#endif
