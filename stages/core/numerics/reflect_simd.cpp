#include "core/numerics/reflect.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/numerics/reflect_simd.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace jetflow::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;
using Doubles = hn::CappedTag<double, reflect_alignment>;

/// One reflection of the `length` entries of each column.
template <class... Column>
HWY_INLINE void reflect_together(const double* v, std::ptrdiff_t length, Column... columns) {
  const Doubles d;
  const auto lanes = static_cast<std::ptrdiff_t>(hn::Lanes(d));
  for (std::ptrdiff_t i = 0; i < length; i += lanes) {
    const auto entry = hn::LoadU(d, v + i);
    ((columns.dot = hn::MulAdd(entry, hn::LoadU(d, columns.data + i), columns.dot)), ...);
  }
  ((columns.dot = hn::SumOfLanes(d, columns.dot)), ...);
  for (std::ptrdiff_t i = 0; i < length; i += lanes) {
    const auto entry = hn::LoadU(d, v + i);
    (hn::StoreU(hn::NegMulAdd(entry, columns.dot, hn::LoadU(d, columns.data + i)), d, columns.data + i), ...);
  }
}

struct Reflected {
  double* data;
  hn::Vec<Doubles> dot;
};

void reflect_columns(const double* reflectors, std::ptrdiff_t first, std::ptrdiff_t last, std::ptrdiff_t rows,
                     double* columns, std::ptrdiff_t count) {
  const auto zero = hn::Zero(Doubles());
  for (std::ptrdiff_t done = 0; done < count;) {
    const bool whole_group = count - done >= reflect_group;
    for (std::ptrdiff_t k = first; k < last; ++k) {
      const std::ptrdiff_t start = k - k % reflect_alignment;
      const double* v = reflectors + k * rows + start;
      double* x = columns + done * rows + start;
      if (whole_group) {
        reflect_together(v, rows - start, Reflected{x, zero}, Reflected{x + rows, zero}, Reflected{x + 2 * rows, zero},
                         Reflected{x + 3 * rows, zero});
      } else {
        reflect_together(v, rows - start, Reflected{x, zero});
      }
    }
    done += whole_group ? reflect_group : 1;
  }
}

}  // namespace
}  // namespace jetflow::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace jetflow {

HWY_EXPORT(reflect_columns);

void reflect(const double* reflectors, std::ptrdiff_t first, std::ptrdiff_t last, std::ptrdiff_t rows, double* columns,
             std::ptrdiff_t count) {
  HWY_DYNAMIC_DISPATCH(reflect_columns)(reflectors, first, last, rows, columns, count);
}

}  // namespace jetflow
#endif
