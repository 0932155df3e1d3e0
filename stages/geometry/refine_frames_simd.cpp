// One sweep of generalised moving least squares.
//
// With O the offsets and V = [H | S] the monomials of their tangent coordinates S = O·T, the fitted surface has the
// tangents T + N·Dπ(0) = Oᵀ·W, where Wᵀ holds the rows of V⁺ for the linear terms. The columns of W span the part of
// S that the higher terms H cannot explain, and only that span matters. So a sweep needs neither the normals nor the
// polynomial itself: it orthogonalises S against H, and takes the product with the offsets.
#include "geometry/instruction_sets.hpp"
#include "geometry/local_frames.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "geometry/refine_frames_simd.cpp"
#include <hwy/foreach_target.h>

#include "geometry/frame_batch-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace jetflow::HWY_NAMESPACE {
namespace {

// Each limit is on the share of a column's squared length that the columns before it leave unexplained.

/// Below this the normal equations lose more digits than the samples' own rounding costs, and Gram–Schmidt takes over.
constexpr double well_conditioned = 1e-5;

/// A higher term below this is round-off, and is left out of the fit.
constexpr double independent_term = 1e-26;

/// A linear term below this makes the stencil degenerate. Evenly spread points, all on one side of the centre, leave
/// (6 / ℓ(ℓ+1)(ℓ+2))², which is above it for every degree ℓ that is allowed.
constexpr double determined_slope = 1e-7;

class SurfaceFit {
 public:
  SurfaceFit(const FitPlan& plan, const FrameBatch& batch, Index longest)
      : plan_(plan),
        batch_(batch),
        terms_(plan.terms()),
        higher_(std::ssize(plan.products)),
        monomials_(longest, terms_),
        weights_(longest, batch.dimension),
        moments_(plan.moment_count, 1),
        factor_(terms_, terms_),
        inverse_pivots_(terms_, 1),
        coefficients_(terms_, batch.dimension) {}

  /// Leaves the fitted tangents in `batch.next`, and returns the lanes where they are determined.
  PackMask sweep(PackMask moving) const {
    form_monomials();
    form_moments();
    PackMask determined = factorise();
    const Packs offsets = batch_.offsets.transposed();
    if (any(hn::AndNot(determined, moving))) {
      determined = orthogonalise();
      multiply(offsets, monomials_.from(0, higher_), batch_.ambient, batch_.height, batch_.dimension, batch_.next);
    } else {
      solve();
      multiply(monomials_, coefficients_, batch_.height, terms_, batch_.dimension, weights_);
      multiply(offsets, weights_, batch_.ambient, batch_.height, batch_.dimension, batch_.next);
    }
    return determined;
  }

 private:
  Pack gram(Index i, Index j) const { return moments_(plan_.moments[j * terms_ + i], 0); }

  void form_monomials() const {
    const Index height = batch_.height;
    const Packs scaled_frame = batch_.next;
    for (Index t = 0; t < batch_.dimension; ++t) {
      for (Index c = 0; c < batch_.ambient; ++c) scaled_frame.set(c, t, batch_.scale * batch_.frame(c, t));
    }
    const Packs table{monomials_.data, lanes, monomials_.column_step};
    multiply(batch_.offsets, scaled_frame, height, batch_.ambient, batch_.dimension, table.from(0, higher_));
    for (Index term = 0; term < higher_; ++term) {
      const auto [left, right] = plan_.products[term];
      HWY_UNROLL(4)
      for (Index j = 0; j < height; ++j) table.set(j, term, table(j, left) * table(j, right));
    }
  }

  void form_moments() const {
    const Packs table{monomials_.data, lanes, monomials_.column_step};
    for (const FitPlan::Tile& tile : plan_.tiles) {
      multiply_tile(table.transposed(), tile.rows, table, tile.columns, batch_.height,
                    [&](std::size_t i, std::size_t j, Pack sum)
                        HWY_ATTR { moments_.set(plan_.moments[tile.rows[i] * terms_ + tile.columns[j]], 0, sum); });
    }
  }

  /// VᵀV = L·D·Lᵀ, with L·D below the diagonal and Lᵀ above it. Returns the well-conditioned lanes.
  PackMask factorise() const {
    const Packs factor = factor_;
    const Index last = terms_ - 1;
    PackMask sound = batch_.defined;
    for (Index j = 0; j <= last; ++j) {
      for (Index k = 0; k < j; ++k) factor.set(k, j, factor(j, k) * inverse_pivots_(k, 0));
      for (Index top = j; top <= last; top += 4) {
        const std::array rows{top, std::min(top + 1, last), std::min(top + 2, last), std::min(top + 3, last)};
        multiply_tile(factor, rows, factor, std::array{j}, j,
                      [&](std::size_t i, std::size_t /*column*/, Pack sum)
                          HWY_ATTR { factor.set(rows[i], j, gram(rows[i], j) - sum); });
      }
      sound = hn::And(sound, factor(j, j) > all(well_conditioned) * gram(j, j));
      inverse_pivots_.set(j, 0, all(1) / factor(j, j));
    }
    return sound;
  }

  /// The last columns of L⁻ᵀ, which combine the monomials into the orthogonalised linear terms.
  void solve() const {
    const Packs factor = factor_;
    const Packs coefficients = coefficients_;
    for (Index t = 0; t < batch_.dimension; ++t) {
      const Index own = higher_ + t;
      for (Index i = 0; i < own; ++i) coefficients.set(i, t, hn::Neg(factor(i, own)));
      for (Index i = own; i < terms_; ++i) coefficients.set(i, t, all(i == own ? 1 : 0));
      for (Index k = own - 1; k > 0; --k) subtract(coefficients(k, t), factor, k, coefficients, t, k);
    }
  }

  /// Modified Gram–Schmidt on the monomials themselves. Returns the lanes whose slope is determined.
  PackMask orthogonalise() const {
    const Index height = batch_.height;
    PackMask determined = batch_.defined;
    for (Index j = 0; j < terms_; ++j) {
      // The linear terms become the weights, and need a second pass to be orthogonal to working precision.
      for (int pass = j < higher_ ? 1 : 0; pass < 2; ++pass) {
        for (Index k = 0; k < j; ++k) {
          const Pack share = dot(monomials_, k, monomials_, j, height) * inverse_pivots_(k, 0);
          subtract(share, monomials_, k, monomials_, j, height);
        }
      }
      const Pack square = dot(monomials_, j, monomials_, j, height);
      const PackMask independent = square > all(j < higher_ ? independent_term : determined_slope) * gram(j, j);
      inverse_pivots_.set(j, 0, hn::IfThenElseZero(independent, all(1) / square));
      if (j >= higher_) determined = hn::And(determined, independent);
    }
    return determined;
  }

  const FitPlan& plan_;
  const FrameBatch& batch_;
  Index terms_;
  Index higher_;  ///< The number of terms before the linear ones.
  PackMatrix monomials_;
  PackMatrix weights_;
  PackMatrix moments_;
  PackMatrix factor_;
  PackMatrix inverse_pivots_;
  PackMatrix coefficients_;
};

void fit_frames(const StencilRange& range, const FitPlan& plan, Sweeps sweeps, const Frames& rough, Frames& frames) {
  FrameBatch batch(range, frames.dimension);
  const SurfaceFit fit(plan, batch, range.longest());
  for (Index first = range.first; first < range.last; first += lanes) {
    batch.gather(first);
    batch.load(rough);
    batch.iterate(sweeps.most, sweeps.tolerance, [&](PackMask moving) HWY_ATTR { return fit.sweep(moving); });
    batch.store(frames);
  }
}

}  // namespace
}  // namespace jetflow::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace jetflow {

HWY_EXPORT(fit_frames);

void refine_frames(const StencilRange& range, const FitPlan& plan, Sweeps sweeps, const Frames& rough, Frames& frames) {
  HWY_DYNAMIC_DISPATCH(fit_frames)(range, plan, sweeps, rough, frames);
}

}  // namespace jetflow
#endif
