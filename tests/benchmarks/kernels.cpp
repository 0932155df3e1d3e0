// The kernels of the published method on one core, at the sizes of the heat example: 160² points of a surface, 40
// points in a stencil and degree 4. The argument is the number of coordinates, 3, 5 and 8 at orders 0, 1 and 2.
#include <benchmark/benchmark.h>
#include <hwy/targets.h>
#include <nanoflann.hpp>
#include <tbb/global_control.h>

#include "benchmarks/fma_peak.hpp"
#include "manifold/stencils/local_frames.hpp"
#include "support/samples.hpp"

namespace jetflow {
namespace {

constexpr Index size = 25'600;
constexpr int dimension = 2;
constexpr Index count = 40;
constexpr int degree = 4;

/// Its points are in spatial order, as they are in the pipeline.
struct Surface {
  explicit Surface(const benchmark::State& state)
      : points(tree_of_all(graph_samples(size, dimension, state.range(0))).coordinates.topRows(size)) {}

  template <class Kernel>
  void for_each_range(Kernel kernel) const {
    for (Index first = 0; first < size; first += stencils_in_a_task) {
      kernel(StencilRange{points, stencils, first, std::min(size, first + stencils_in_a_task)});
    }
  }

  Frames blank_frames() const { return {dimension, RowMatrix::Zero(size, dimension * points.cols())}; }

  tbb::global_control one_thread{tbb::global_control::max_allowed_parallelism, 1};
  RowMatrix points;
  Stencils stencils = nearest_stencils(points, count);
};

void count_flops(benchmark::State& state, double flops) {
  state.counters["flops"] = benchmark::Counter(flops, benchmark::Counter::kIsIterationInvariantRate);
}

/// The arithmetic that one sweep needs at one point. What the kernel does beyond it, in overhanging tiles, gathering
/// and orthonormalising, is not counted.
double sweep_flops(const FitPlan& plan, double ambient) {
  const double neighbors = count - 1;
  const auto terms = static_cast<double>(plan.terms);
  const double projections = 2 * (2 * neighbors * ambient * dimension);  // To tangent coordinates, and back.
  const double monomials = neighbors * (terms - dimension);
  const double moments = 2 * neighbors * plan.moment_count;
  const double solution = terms * terms * (terms / 3 + dimension);
  const double weights = 2 * neighbors * terms * dimension;
  return projections + monomials + moments + solution + weights;
}

void fma_peak(benchmark::State& state) {
  while (state.KeepRunning()) benchmark::DoNotOptimize(saturate_fma_units(0.5).result);
  count_flops(state, saturate_fma_units(0.5).flops);
  state.SetLabel(hwy::TargetName(hwy::SupportedAndGeneratedTargets().front()));
}

void fit(benchmark::State& state) {
  constexpr Sweeps two_sweeps{2, 0};
  const Surface surface(state);
  const FitPlan plan(dimension, degree);
  Frames rough = surface.blank_frames();
  Frames frames = surface.blank_frames();
  surface.for_each_range([&](const StencilRange& range) { principal_frames(range, rough); });
  while (state.KeepRunning()) {
    surface.for_each_range([&](const StencilRange& range) { refine_frames(range, plan, two_sweeps, rough, frames); });
  }
  count_flops(state, size * two_sweeps.most * sweep_flops(plan, surface.points.cols()));
}

void svd_frame(benchmark::State& state) {
  const Surface surface(state);
  Frames frames = surface.blank_frames();
  while (state.KeepRunning())
    surface.for_each_range([&](const StencilRange& range) { principal_frames(range, frames); });
}

void search(benchmark::State& state) {
  const Surface surface(state);
  while (state.KeepRunning()) benchmark::DoNotOptimize(nearest_stencils(surface.points, count).rows.data());
}

void search_with_nanoflann(benchmark::State& state) {
  const Surface surface(state);
  std::vector<Index> rows(size * count);
  std::vector<double> distances(count);
  while (state.KeepRunning()) {
    const nanoflann::KDTreeEigenMatrixAdaptor<RowMatrix, -1, nanoflann::metric_L2_Simple> tree(surface.points.cols(),
                                                                                               surface.points);
    for (Index i = 0; i < size; ++i) tree.query(&surface.points(i, 0), count, &rows[i * count], distances.data());
  }
}

void at_each_order(benchmark::internal::Benchmark* kernel) {
  kernel->Arg(3)->Arg(5)->Arg(8)->Unit(benchmark::kMillisecond);
}

BENCHMARK(fma_peak);
BENCHMARK(fit)->Apply(at_each_order);
BENCHMARK(svd_frame)->Apply(at_each_order);
BENCHMARK(search)->Apply(at_each_order);
BENCHMARK(search_with_nanoflann)->Apply(at_each_order);

}  // namespace
}  // namespace jetflow
