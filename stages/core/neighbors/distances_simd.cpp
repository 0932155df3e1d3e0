#include "core/neighbors/distances.hpp"
#include "core/numerics/instruction_sets.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/neighbors/distances_simd.cpp"
#include <hwy/foreach_target.h>

#include "core/numerics/lanes-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace jetflow::HWY_NAMESPACE {
namespace {

/// Σ (x − nearest(coordinate, x))² over the coordinates x of each point, for `Width` vectors of points at a time.
template <Index Width, class Nearest>
HWY_INLINE void sum_squares(PointColumns points, double* distances, Nearest nearest) {
  static_assert(Width * lanes <= distance_padding);
  for (Index first = 0; first < points.size; first += Width * lanes) {
    std::array<Pack, Width> sums;
    HWY_UNROLL(4)
    for (Index i = 0; i < Width; ++i) sums[i] = all(0);
    for (Index c = 0; c < points.dimension; ++c) {
      HWY_UNROLL(4)
      for (Index i = 0; i < Width; ++i) {
        const Pack value = hn::LoadU(Doubles(), points.data + c * points.stride + first + i * lanes);
        const Pack difference = value - nearest(c, value);
        sums[i] = hn::MulAdd(difference, difference, sums[i]);
      }
    }
    HWY_UNROLL(4)
    for (Index i = 0; i < Width; ++i) hn::StoreU(sums[i], Doubles(), distances + first + i * lanes);
  }
}

void measure_to_point(const PointColumns& points, Index position, double* distances) {
  const double* const query = points.data + position;
  sum_squares<4>(points, distances,
                 [query, stride = points.stride](Index c, Pack /*value*/) HWY_ATTR { return all(query[c * stride]); });
}

void measure_to_box(const PointColumns& points, const double* low, const double* high, double* distances) {
  sum_squares<2>(points, distances,
                 [=](Index c, Pack value) HWY_ATTR { return hn::Min(hn::Max(value, all(low[c])), all(high[c])); });
}

}  // namespace
}  // namespace jetflow::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace jetflow {

HWY_EXPORT(measure_to_point);
HWY_EXPORT(measure_to_box);

void squared_distances_to_point(const PointColumns& points, Index position, double* distances) {
  HWY_DYNAMIC_DISPATCH(measure_to_point)(points, position, distances);
}

void squared_distances_to_box(const PointColumns& points, const double* low, const double* high, double* distances) {
  HWY_DYNAMIC_DISPATCH(measure_to_box)(points, low, high, distances);
}

}  // namespace jetflow
#endif
