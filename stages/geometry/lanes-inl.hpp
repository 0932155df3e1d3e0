// Small dense matrices, one in each lane of a vector. Highway includes this file once for each instruction set.
#if defined(JETFLOW_LANES_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef JETFLOW_LANES_INL
#undef JETFLOW_LANES_INL
#else
#define JETFLOW_LANES_INL
#endif

#include <hwy/aligned_allocator.h>
#include <hwy/highway.h>

#include <algorithm>
#include <array>
#include <new>

#include "jetflow/matrix.hpp"

HWY_BEFORE_NAMESPACE();
namespace jetflow::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;
using Doubles = hn::ScalableTag<double>;
using Pack = hn::Vec<Doubles>;
using PackMask = hn::Mask<Doubles>;
inline constexpr Index lanes = hn::MaxLanes(Doubles());

HWY_INLINE Pack all(double value) { return hn::Set(Doubles(), value); }
HWY_INLINE bool any(PackMask mask) { return !hn::AllFalse(Doubles(), mask); }

/// A view of a matrix of packs. The steps are counted in doubles.
struct Packs {
  double* data;
  Index row_step;
  Index column_step;

  HWY_INLINE double* at(Index row, Index column) const { return data + row * row_step + column * column_step; }
  HWY_INLINE Pack operator()(Index row, Index column) const { return hn::Load(Doubles(), at(row, column)); }
  HWY_INLINE void set(Index row, Index column, Pack value) const { hn::Store(value, Doubles(), at(row, column)); }
  HWY_INLINE Packs from(Index row, Index column) const { return {at(row, column), row_step, column_step}; }
  HWY_INLINE Packs transposed() const { return {data, column_step, row_step}; }
};

/// A matrix of packs with its own memory, by columns.
class PackMatrix : public Packs {
 public:
  // An odd height keeps the columns from competing for the same cache sets.
  PackMatrix(Index rows, Index columns)
      : Packs{nullptr, lanes, (rows | 1) * lanes}, memory_(hwy::AllocateAligned<double>(columns * column_step)) {
    if (!memory_) throw std::bad_alloc();
    data = memory_.get();
  }

 private:
  decltype(hwy::AllocateAligned<double>(0)) memory_;
};

/// Calls `take(i, j, Σₖ a(rows[i], k)·b(k, columns[j]))`. All sums stay in registers, and each load feeds several.
template <std::size_t Rows, std::size_t Columns, class Take>
HWY_INLINE void multiply_tile(Packs a, const std::array<Index, Rows>& rows, Packs b,
                              const std::array<Index, Columns>& columns, Index depth, Take take) {
  std::array<Pack, Rows * Columns> sums;
  HWY_UNROLL(12)
  for (std::size_t i = 0; i < Rows * Columns; ++i) sums[i] = all(0);
  for (Index k = 0; k < depth; ++k) {
    HWY_UNROLL(4)
    for (std::size_t i = 0; i < Rows; ++i) {
      const Pack left = a(rows[i], k);
      HWY_UNROLL(4)
      for (std::size_t j = 0; j < Columns; ++j) {
        sums[i * Columns + j] = hn::MulAdd(left, b(k, columns[j]), sums[i * Columns + j]);
      }
    }
  }
  HWY_UNROLL(12)
  for (std::size_t i = 0; i < Rows * Columns; ++i) take(i / Columns, i % Columns, sums[i]);
}

/// A few columns of a product, in tiles of four rows. A tile that overhangs repeats the last row.
template <std::size_t Columns>
HWY_INLINE void multiply_strip(Packs a, Packs b, const std::array<Index, Columns>& columns, Index height, Index depth,
                               Packs product) {
  const Index last = height - 1;
  for (Index top = 0; top < height; top += 4) {
    const std::array rows{top, std::min(top + 1, last), std::min(top + 2, last), std::min(top + 3, last)};
    multiply_tile(a, rows, b, columns, depth,
                  [&](std::size_t i, std::size_t j, Pack sum) HWY_ATTR { product.set(rows[i], columns[j], sum); });
  }
}

/// product = a·b, for `a` of height × depth and `b` of depth × width.
inline void multiply(const Packs& a, const Packs& b, Index height, Index depth, Index width, const Packs& product) {
  Index left = 0;
  for (; left + 2 <= width; left += 2) multiply_strip(a, b, std::array{left, left + 1}, height, depth, product);
  if (left < width) multiply_strip(a, b, std::array{left}, height, depth, product);
}

/// Column i of `a` times column j of `b`.
HWY_INLINE Pack dot(Packs a, Index i, Packs b, Index j, Index height) {
  Pack sum = all(0);
  for (Index k = 0; k < height; ++k) sum = hn::MulAdd(a(k, i), b(k, j), sum);
  return sum;
}

/// Takes `factor` times column i of `a` from column j of `b`.
HWY_INLINE void subtract(Pack factor, Packs a, Index i, Packs b, Index j, Index height) {
  for (Index k = 0; k < height; ++k) b.set(k, j, hn::NegMulAdd(factor, a(k, i), b(k, j)));
}

}  // namespace jetflow::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
