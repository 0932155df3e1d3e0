#include <array>

#include "core/numerics/instruction_sets.hpp"
#include "core/numerics/sums.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/numerics/sums_simd.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace jetflow::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

double sum_of_products(const double* a, const double* b, std::ptrdiff_t count) {
  // Most of these sums are short, and wider vectors would leave more of them to the scalar loop.
  const hn::CappedTag<double, 4> d;
  const auto lanes = static_cast<std::ptrdiff_t>(hn::Lanes(d));
  auto even = hn::Zero(d);
  auto odd = hn::Zero(d);
  std::ptrdiff_t i = 0;
  for (; i + 2 * lanes <= count; i += 2 * lanes) {
    even = hn::MulAdd(hn::LoadU(d, a + i), hn::LoadU(d, b + i), even);
    odd = hn::MulAdd(hn::LoadU(d, a + i + lanes), hn::LoadU(d, b + i + lanes), odd);
  }
  double sum = hn::GetLane(hn::SumOfLanes(d, hn::Add(even, odd)));
  for (; i < count; ++i) sum += a[i] * b[i];
  return sum;
}

/// Sums the columns from `first` on, in groups of `Group` vectors, and returns the first that is left.
template <int Group, class Tag>
HWY_INLINE std::ptrdiff_t sum_columns(Tag d, std::span<const double> weights, const double* rows, std::ptrdiff_t stride,
                                      std::span<double> out, std::ptrdiff_t first) {
  const auto lanes = static_cast<std::ptrdiff_t>(hn::Lanes(d));
  for (; first + Group * lanes <= std::ssize(out); first += Group * lanes) {
    std::array<hn::Vec<Tag>, Group> sums;
    sums.fill(hn::Zero(d));
    for (std::ptrdiff_t k = 0; k < std::ssize(weights); ++k) {
      const double* row = rows + k * stride + first;
      HWY_UNROLL(4)
      for (int g = 0; g < Group; ++g)
        sums[g] = hn::MulAdd(hn::Set(d, weights[k]), hn::LoadU(d, row + g * lanes), sums[g]);
    }
    HWY_UNROLL(4)
    for (int g = 0; g < Group; ++g) hn::StoreU(sums[g], d, out.data() + first + g * lanes);
  }
  return first;
}

void sum_of_rows(std::span<const double> weights, const double* rows, std::ptrdiff_t stride, std::span<double> out) {
  const hn::ScalableTag<double> widest;
  std::ptrdiff_t done = sum_columns<4>(widest, weights, rows, stride, out, 0);
  done = sum_columns<1>(widest, weights, rows, stride, out, done);
  done = sum_columns<1>(hn::CappedTag<double, 2>(), weights, rows, stride, out, done);
  sum_columns<1>(hn::CappedTag<double, 1>(), weights, rows, stride, out, done);
}

}  // namespace
}  // namespace jetflow::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace jetflow {

HWY_EXPORT(sum_of_products);
HWY_EXPORT(sum_of_rows);

double dot_product(const double* a, const double* b, std::ptrdiff_t count) {
  return HWY_DYNAMIC_DISPATCH(sum_of_products)(a, b, count);
}

void weighted_sum(std::span<const double> weights, const double* rows, std::ptrdiff_t stride, std::span<double> out) {
  HWY_DYNAMIC_DISPATCH(sum_of_rows)(weights, rows, stride, out);
}

}  // namespace jetflow
#endif
