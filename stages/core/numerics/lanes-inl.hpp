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

/// Keeps GCC from loading a value again for each of its uses, which would make a tile wait on memory.
HWY_INLINE Pack in_register(Pack value) {
#if HWY_ARCH_X86 && HWY_TARGET <= HWY_AVX2
  asm("" : "+v"(value.raw));
#endif
  return value;
}

#if HWY_TARGET == HWY_SCALAR
HWY_INLINE std::array<Pack, 2> load_two(const std::array<const double*, lanes>& rows, Index column) {
  return {all(rows[0][column]), all(rows[0][column + 1])};
}
#else
/// Two neighbouring numbers from every second row, side by side.
template <class Part>
HWY_INLINE hn::Vec<Part> load_pairs(Part part, const double* const* rows, Index column) {
  if constexpr (hn::MaxLanes(Part()) == 2) {
    return hn::LoadU(part, rows[0] + column);
  } else {
    const hn::Half<Part> half;
    return hn::Combine(part, load_pairs(half, rows + hn::MaxLanes(half), column), load_pairs(half, rows, column));
  }
}

/// Columns `column` and `column + 1` of one row for each lane.
HWY_INLINE std::array<Pack, 2> load_two(const std::array<const double*, lanes>& rows, Index column) {
  const Pack even = load_pairs(Doubles(), rows.data(), column);
  const Pack odd = load_pairs(Doubles(), rows.data() + 1, column);
  return {hn::InterleaveLower(Doubles(), even, odd), hn::InterleaveUpper(Doubles(), even, odd)};
}
#endif

/// A view of a matrix of packs, stored by columns.
struct Packs {
  double* data;
  Index stride;  ///< In doubles.

  HWY_INLINE double* at(Index row, Index column) const { return data + row * lanes + column * stride; }
  HWY_INLINE Pack operator()(Index row, Index column) const { return hn::Load(Doubles(), at(row, column)); }
  HWY_INLINE void set(Index row, Index column, Pack value) const { hn::Store(value, Doubles(), at(row, column)); }
  HWY_INLINE Packs from(Index row, Index column) const { return {at(row, column), stride}; }
};

struct Transposed {
  Packs original;

  HWY_INLINE Pack operator()(Index i, Index j) const { return original(j, i); }
};

/// A matrix of packs with its own memory.
class PackMatrix : public Packs {
 public:
  // An odd height keeps the columns from competing for the same cache sets.
  PackMatrix(Index rows, Index columns)
      : Packs{nullptr, (rows | 1) * lanes}, memory_(hwy::AllocateAligned<double>(columns * stride)) {
    if (!memory_) throw std::bad_alloc();
    data = memory_.get();
  }

 private:
  decltype(hwy::AllocateAligned<double>(0)) memory_;
};

/// Calls `take(i, j, Σₖ left(i, k)·right(k, j))` for a tile of a product. All sums stay in registers, and each load
/// feeds several of them.
template <Index Rows, Index Columns, class Left, class Right, class Take>
HWY_INLINE void multiply_tile(Index depth, Left left, Right right, Take take) {
  std::array<Pack, Rows * Columns> sums;
  HWY_UNROLL(12)
  for (Index i = 0; i < Rows * Columns; ++i) sums[i] = all(0);
  for (Index k = 0; k < depth; ++k) {
    std::array<Pack, Columns> factors;
    HWY_UNROLL(3)
    for (Index j = 0; j < Columns; ++j) factors[j] = right(k, j);
    HWY_UNROLL(6)
    for (Index i = 0; i < Rows; ++i) {
      const Pack shared = Columns > 1 ? in_register(left(i, k)) : left(i, k);
      HWY_UNROLL(3)
      for (Index j = 0; j < Columns; ++j) sums[i * Columns + j] = hn::MulAdd(shared, factors[j], sums[i * Columns + j]);
    }
  }
  HWY_UNROLL(12)
  for (Index i = 0; i < Rows * Columns; ++i) take(i / Columns, i % Columns, sums[i]);
}

/// A tile of one or two rows would wait for its own sums, so a tall tile must not leave so few behind.
constexpr bool suits_tile(Index rows_left, Index tile_rows) {
  return rows_left == tile_rows || rows_left >= 2 * tile_rows - 1;
}

/// Calls `take(i, j, Σₖ a(i, k)·b(k, j))` for the rows `top` to `height − 1` and the first columns, in tiles as tall
/// as the registers allow.
template <Index Columns, Index Rows = 6, class View, class Take>
HWY_INLINE void multiply_strip(View a, Packs b, Index top, Index height, Index depth, Take take) {
  for (; suits_tile(height - top, Rows); top += Rows) {
    multiply_tile<Rows, Columns>(
        depth, [&](Index i, Index k) HWY_ATTR { return a(top + i, k); }, b,
        [&](Index i, Index j, Pack sum) HWY_ATTR { take(top + i, j, sum); });
  }
  if constexpr (Rows > 1) {
    if (top < height) multiply_strip<Columns, Rows - 1>(a, b, top, height, depth, take);
  }
}

/// product = a·b, for `a` of height × depth and `b` of depth × width.
template <class View>
HWY_NOINLINE void multiply(View a, Packs b, Index height, Index depth, Index width, Packs product) {
  for (Index left = 0; left < width; left += 2) {
    const auto store = [part = product.from(0, left)](Index i, Index j, Pack sum) HWY_ATTR { part.set(i, j, sum); };
    if (left + 1 < width) {
      multiply_strip<2>(a, b.from(0, left), 0, height, depth, store);
    } else {
      multiply_strip<1>(a, b.from(0, left), 0, height, depth, store);
    }
  }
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
