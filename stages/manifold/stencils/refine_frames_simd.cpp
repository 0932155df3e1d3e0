// One sweep of generalised moving least squares.
//
// With O the offsets and V = [H | S] the monomials of their tangent coordinates S = O·T, the fitted surface has the
// tangents T + N·Dπ(0) = Oᵀ·W, where Wᵀ holds the rows of V⁺ for the linear terms. The columns of W span the part of
// S that the higher terms H cannot explain, and only that span matters. So a sweep needs neither the normals nor the
// polynomial itself: it orthogonalises S against H, and takes the product with the offsets.
#include "core/numerics/instruction_sets.hpp"
#include "manifold/stencils/local_frames.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "manifold/stencils/refine_frames_simd.cpp"
#include <hwy/foreach_target.h>

#include "manifold/stencils/frame_batch-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace jetflow::HWY_NAMESPACE {
namespace {

// Each limit is on the share of a column's squared length that the columns before it leave unexplained.

/// Below this the normal equations lose more digits than the samples' own rounding costs, and Gram–Schmidt takes over.
constexpr double well_conditioned = 1e-5;

/// A term below this is round-off, and is left out of the fit.
constexpr double independent_term = 1e-26;

/// Fills the columns of a chain's terms, with a loop that is unrolled for its length.
template <Index Length = FitPlan::Chain::longest>
HWY_INLINE void form_chain(const FitPlan::Chain& chain, Packs table, Index height) {
  if (std::ssize(chain.terms) < Length) {
    if constexpr (Length > 1) form_chain<Length - 1>(chain, table, height);
    return;
  }
  const Packs start = table.from(0, chain.start);
  const Packs factors = table.from(0, chain.factor);
  std::array<Index, Length> terms{};
  std::copy_n(chain.terms.begin(), Length, terms.begin());
  for (Index j = 0; j < height; ++j) {
    const Pack factor = factors(j, 0);
    Pack value = start(j, 0);
    HWY_UNROLL(3)
    for (Index i = 0; i < Length; ++i) {
      value *= factor;
      table.set(j, terms[i], value);
    }
  }
}

class SurfaceFit {
 public:
  SurfaceFit(const FitPlan& plan, const FrameBatch& batch, Index longest)
      : plan_(plan),
        batch_(batch),
        terms_(plan.terms),
        higher_(plan.terms - plan.dimension),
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
    const PackMask sound = factorise();
    const Transposed offsets{batch_.offsets};
    if (any(hn::AndNot(sound, moving))) {
      orthogonalise();
      multiply(offsets, monomials_.from(0, higher_), batch_.ambient, batch_.height, batch_.dimension, batch_.next);
    } else {
      solve();
      multiply<Packs>(monomials_, coefficients_, batch_.height, terms_, batch_.dimension, weights_);
      multiply(offsets, weights_, batch_.ambient, batch_.height, batch_.dimension, batch_.next);
    }
    PackMask determined = moving;
    for (Index j = higher_; j < terms_; ++j) {
      const Pack magnification = squared_length(j) * inverse_pivots_(j, 0);
      determined =
          hn::And(determined, hn::And(magnification > all(0), magnification < all(1 / plan_.least_linear_share)));
    }
    return determined;
  }

 private:
  Pack squared_length(Index term) const { return moments_(plan_.moments[term * terms_ + term], 0); }

  HWY_NOINLINE void form_monomials() const {
    const Index height = batch_.height;
    const Packs scaled_frame = batch_.next;
    for (Index t = 0; t < batch_.dimension; ++t) {
      for (Index c = 0; c < batch_.ambient; ++c) scaled_frame.set(c, t, batch_.scale * batch_.frame(c, t));
    }
    const Packs table = monomials_;
    multiply<Packs>(batch_.offsets, scaled_frame, height, batch_.ambient, batch_.dimension, table.from(0, higher_));
    for (const FitPlan::Chain& chain : plan_.chains) form_chain(chain, table, height);
  }

  HWY_NOINLINE void form_moments() const {
    const Packs table = monomials_;
    const Packs moments = moments_;
    for (const FitPlan::Tile& tile : plan_.tiles) {
      multiply_tile<FitPlan::Tile::height, FitPlan::Tile::width>(
          batch_.height, [table, rows = tile.rows](Index i, Index k) HWY_ATTR { return table(k, rows[i]); },
          [table, columns = tile.columns](Index k, Index j) HWY_ATTR { return table(k, columns[j]); },
          [&](Index i, Index j, Pack sum) HWY_ATTR { moments.set(tile.moments[i][j], 0, sum); });
    }
  }

  /// VᵀV = L·D·Lᵀ, of which L·D and D⁻¹ are kept. Returns the well-conditioned lanes.
  HWY_NOINLINE PackMask factorise() const {
    const Packs factor = factor_;
    const Packs moments = moments_;
    const Packs inverse_pivots = inverse_pivots_;
    const Packs row = coefficients_;  // Free until the solution.
    const Index terms = terms_;
    PackMask sound = batch_.defined;
    for (Index j = 0; j < terms; ++j) {
      for (Index k = 0; k < j; ++k) row.set(k, 0, factor(j, k) * inverse_pivots(k, 0));
      const int* const gram_column = &plan_.moments[j * terms];
      multiply_strip<1>(factor, row, j, terms, j, [&](Index i, Index /*column*/, Pack sum) HWY_ATTR {
        factor.set(i, j, moments(gram_column[i], 0) - sum);
      });
      inverse_pivots.set(j, 0, all(1) / factor(j, j));
      sound = hn::And(sound, factor(j, j) > all(well_conditioned) * moments(gram_column[j], 0));
    }
    return sound;
  }

  /// The last columns of L⁻ᵀ, which combine the monomials into the orthogonalised linear terms.
  HWY_NOINLINE void solve() const {
    const Packs factor = factor_;
    const Packs inverse_pivots = inverse_pivots_;
    const Packs coefficients = coefficients_;
    const Index terms = terms_;
    const Index higher = higher_;
    for (Index i = terms - 1; i >= 0; --i) {
      for (Index t = 0; t < terms - higher; ++t) {
        // The newest coefficient comes last in the sum, so that the sums of several rows overlap in time.
        Pack sum = all(0);
        for (Index k = higher + t; k > i; --k) sum = hn::NegMulAdd(factor(k, i), coefficients(k, t), sum);
        coefficients.set(i, t, i == higher + t ? all(1) : sum * inverse_pivots(i, 0));
      }
    }
  }

  /// Gram–Schmidt on the monomials themselves, twice for each so that they are orthogonal to working precision.
  HWY_NOINLINE void orthogonalise() const {
    const Index height = batch_.height;
    const Packs shares = coefficients_;
    for (Index j = 0; j < terms_; ++j) {
      for (int pass = 0; pass < 2; ++pass) {
        multiply(Transposed{monomials_}, monomials_.from(0, j), j, height, 1, shares);
        for (Index k = 0; k < j; ++k) shares.set(k, 0, shares(k, 0) * inverse_pivots_(k, 0));
        multiply<Packs>(monomials_, shares, height, j, 1, weights_);
        subtract(all(1), weights_, 0, monomials_, j, height);
      }
      const Pack square = dot(monomials_, j, monomials_, j, height);
      const PackMask independent = square > all(independent_term) * squared_length(j);
      inverse_pivots_.set(j, 0, hn::IfThenElseZero(independent, all(1) / square));
    }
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
