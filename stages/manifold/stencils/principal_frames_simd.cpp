#include "core/numerics/instruction_sets.hpp"
#include "manifold/stencils/local_frames.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "manifold/stencils/principal_frames_simd.cpp"
#include <hwy/foreach_target.h>

#include "manifold/stencils/frame_batch-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace jetflow::HWY_NAMESPACE {
namespace {

/// A direction with less than this share of the scatter may well be the error of the samples, or of their jets.
constexpr double least_scatter = 1e-9;

// Each step of the iteration gains a factor (radius × curvature)², so three are typical. Where sixty do not do, the
// singular values have no gap and one frame is as good as another.
constexpr double frame_tolerance = 1e-8;
constexpr int most_steps = 60;

/// scatter = OᵀO for the scaled offsets O.
void form_scatter(const FrameBatch& batch, Packs scatter) {
  const Index size = batch.ambient;
  for (Index j = 0; j < size; j += 2) {
    const Packs rest = batch.offsets.from(0, j);
    multiply(Transposed{rest}, rest, size - j, batch.height, std::min<Index>(2, size - j), scatter.from(j, j));
  }
  for (Index j = 0; j < size; ++j) {
    for (Index i = j; i < size; ++i) {
      const Pack entry = scatter(i, j) * batch.scale * batch.scale;
      scatter.set(i, j, entry);
      scatter.set(j, i, entry);
    }
  }
}

/// Starts the frame with the first columns of a pivoted Cholesky factor, which cannot miss a leading direction.
void start_frame(FrameBatch& batch, Packs scatter, Packs weights) {
  const Index size = batch.ambient;
  const Packs factor = batch.frame;
  Pack trace = all(0);
  for (Index i = 0; i < size; ++i) trace += scatter(i, i);
  for (Index t = 0; t < batch.dimension; ++t) {
    Pack pivot = all(-1);
    for (Index j = 0; j < size; ++j) {
      Pack left = scatter(j, j);
      for (Index s = 0; s < t; ++s) left = hn::NegMulAdd(factor(j, s), factor(j, s), left);
      const PackMask better = left > pivot;
      pivot = hn::IfThenElse(better, left, pivot);
      for (Index i = 0; i < size; ++i) factor.set(i, t, hn::IfThenElse(better, scatter(i, j), factor(i, t)));
      for (Index s = 0; s < t; ++s) weights.set(s, 0, hn::IfThenElse(better, factor(j, s), weights(s, 0)));
    }
    batch.defined = hn::And(batch.defined, pivot > all(least_scatter) * trace);
    for (Index s = 0; s < t; ++s) subtract(weights(s, 0), factor, s, factor, t, size);
    const Pack inverse = all(1) / hn::Sqrt(pivot);
    for (Index i = 0; i < size; ++i) factor.set(i, t, inverse * factor(i, t));
  }
  batch.orthonormalise(factor);
}

/// Subspace iteration, T ← orthonormalise(OᵀO·T), which costs a fraction of a full decomposition.
void find_principal_frames(const StencilRange& range, Frames& frames) {
  FrameBatch batch(range, frames.dimension);
  const PackMatrix scatter(batch.ambient, batch.ambient);
  const PackMatrix weights(batch.dimension, 1);
  for (Index first = range.first; first < range.last; first += lanes) {
    batch.gather(first);
    form_scatter(batch, scatter);
    start_frame(batch, scatter, weights);
    batch.iterate(most_steps, frame_tolerance, [&](PackMask moving) HWY_ATTR {
      multiply<Packs>(scatter, batch.frame, batch.ambient, batch.ambient, batch.dimension, batch.next);
      return moving;
    });
    batch.store(frames);
  }
}

}  // namespace
}  // namespace jetflow::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace jetflow {

HWY_EXPORT(find_principal_frames);

void principal_frames(const StencilRange& range, Frames& frames) {
  HWY_DYNAMIC_DISPATCH(find_principal_frames)(range, frames);
}

}  // namespace jetflow
#endif
