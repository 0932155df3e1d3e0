// Highway includes this file once for each instruction set.
#if defined(JETFLOW_FRAME_BATCH_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef JETFLOW_FRAME_BATCH_INL
#undef JETFLOW_FRAME_BATCH_INL
#else
#define JETFLOW_FRAME_BATCH_INL
#endif

#include "core/numerics/lanes-inl.hpp"
#include "manifold/stencils/local_frames.hpp"

HWY_BEFORE_NAMESPACE();
namespace jetflow::HWY_NAMESPACE {

/// One stencil and its frame in each lane. Both frame kernels improve a frame step by step until it comes to rest.
class FrameBatch {
 public:
  FrameBatch(const StencilRange& range, Index tangent_count)
      : ambient(range.points.cols()),
        dimension(tangent_count),
        offsets(range.longest(), ambient),
        frame(ambient, dimension),
        next(ambient, dimension),
        range_(range),
        centres_(ambient, 1) {}

  /// Takes the stencils from `first` on. Lanes past the end of the range repeat its last stencil.
  void gather(Index first) {
    height = 0;
    for (Index lane = 0; lane < lanes; ++lane) {
      stencils_[lane] = std::min(first + lane, range_.last - 1);
      members_[lane] = range_.stencils[stencils_[lane]];
      height = std::max(height, std::ssize(members_[lane]) - 1);
    }
    const Pack reach = gather_offsets();
    scale = all(1) / reach;
    defined = reach > all(0);
  }

  void load(const Frames& frames) {
    for_each_entry([&](Index stencil, Index column, double& entry) { entry = frames.tangents(stencil, column); });
    defined = hn::And(defined, dot(frame, 0, frame, 0, ambient) > all(0));
  }

  void store(Frames& frames) {
    for (Index t = 0; t < dimension; ++t) {
      for (Index c = 0; c < ambient; ++c) frame.set(c, t, hn::IfThenElseZero(defined, frame(c, t)));
    }
    for_each_entry([&](Index stencil, Index column, double& entry) { frames.tangents(stencil, column) = entry; });
  }

  /// Gram–Schmidt. A lane becomes undefined when a vector has nothing left.
  void orthonormalise(Packs vectors) {
    for (Index t = 0; t < dimension; ++t) {
      // The second pass restores the orthogonality that cancellation costs in a thin stencil.
      for (int pass = 0; pass < 2; ++pass) {
        for (Index s = 0; s < t; ++s) subtract(dot(vectors, s, vectors, t, ambient), vectors, s, vectors, t, ambient);
      }
      const Pack square = dot(vectors, t, vectors, t, ambient);
      defined = hn::And(defined, hn::And(square > all(0), hn::IsFinite(square)));
      const Pack factor = all(1) / hn::Sqrt(square);
      for (Index c = 0; c < ambient; ++c) vectors.set(c, t, factor * vectors(c, t));
    }
  }

  /// Calls `step(moving)`, which leaves a basis of a better tangent space in `next` and returns the lanes where it
  /// found one, until each lane's frame has turned by no more than `tolerance`.
  template <class Step>
  void iterate(int most_steps, double tolerance, Step step) {
    PackMask moving = defined;
    for (int count = 0; count < most_steps && any(moving); ++count) {
      const PackMask resting = hn::AndNot(moving, defined);
      defined = hn::And(moving, step(moving));
      orthonormalise(next);
      moving = defined;
      defined = hn::Or(defined, resting);
      const Pack turn = squared_turn();
      for (Index t = 0; t < dimension; ++t) {
        for (Index c = 0; c < ambient; ++c) frame.set(c, t, hn::IfThenElse(moving, next(c, t), frame(c, t)));
      }
      moving = hn::And(moving, turn > all(tolerance * tolerance));
    }
  }

  const Index ambient;
  const Index dimension;
  Index height = 0;    ///< The number of neighbours. Shorter stencils are padded with zero offsets, which add nothing.
  PackMatrix offsets;  ///< From the centre, one neighbour a row.
  PackMatrix frame;    ///< One tangent a column.
  PackMatrix next;
  Pack scale;  ///< Brings the offsets into [−1, 1].
  PackMask defined;

 private:
  /// Returns the size of the largest entry. Coordinates go in pairs, the last of which may overlap the one before.
  HWY_NOINLINE Pack gather_offsets() {
    const double* const points = range_.points.data();
    const Index columns = ambient;
    const Index rows = height;
    const Packs centres = centres_;
    const Packs table = offsets;
    for (Index lane = 0; lane < lanes; ++lane) {
      for (Index c = 0; c < columns; ++c) centres.at(c, 0)[lane] = points[members_[lane][0] * columns + c];
    }
    Pack reach = all(0);
    for (Index j = 0; j < rows; ++j) {
      std::array<const double*, lanes> neighbors;
      HWY_UNROLL(8)
      for (Index lane = 0; lane < lanes; ++lane) {
        neighbors[lane] = points + members_[lane][j + 1 < std::ssize(members_[lane]) ? j + 1 : 0] * columns;
      }
      const auto take_pair = [&](Index c) HWY_ATTR {
        const std::array<Pack, 2> pair = load_two(neighbors, c);
        const Pack first = pair[0] - centres(c, 0);
        const Pack second = pair[1] - centres(c + 1, 0);
        table.set(j, c, first);
        table.set(j, c + 1, second);
        reach = hn::Max(reach, hn::Max(hn::Abs(first), hn::Abs(second)));
      };
      for (Index c = 0; c < columns - 2; c += 2) take_pair(c);
      take_pair(columns - 2);
    }
    return reach;
  }

  /// Calls `visit(stencil, column of Frames::tangents, that entry of its lane)`.
  template <class Visit>
  void for_each_entry(Visit visit) {
    for (Index lane = 0; lane < lanes; ++lane) {
      for (Index t = 0; t < dimension; ++t) {
        for (Index c = 0; c < ambient; ++c) visit(stencils_[lane], t * ambient + c, frame.at(c, t)[lane]);
      }
    }
  }

  /// ‖(I − T·Tᵀ)·T′‖², for T the frame and T′ the next one.
  Pack squared_turn() const {
    const Packs remainder = centres_;  // Free once the offsets are gathered.
    Pack sum = all(0);
    for (Index t = 0; t < dimension; ++t) {
      for (Index c = 0; c < ambient; ++c) remainder.set(c, 0, next(c, t));
      for (Index s = 0; s < dimension; ++s) subtract(dot(frame, s, next, t, ambient), frame, s, remainder, 0, ambient);
      sum += dot(remainder, 0, remainder, 0, ambient);
    }
    return sum;
  }

  StencilRange range_;
  PackMatrix centres_;
  std::array<Index, lanes> stencils_{};
  std::array<std::span<const std::int32_t>, lanes> members_;
};

}  // namespace jetflow::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
