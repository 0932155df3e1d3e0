#include "data/gathering/block_plan.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <optional>
#include <set>

#include "core/statistics/distributions.hpp"
#include "jetflow/matrix.hpp"

namespace jetflow::input {
namespace {

/// In fewer nodes, a quintic passes through the middle one, and so averages nothing.
constexpr Count shortest_block = 7;

/// Fits of high degree need this many nodes on an axis.
constexpr Count fewest_blocks = 32;

/// Over a block a wave may advance by this angle. A quintic's value in the middle then errs by under 10⁻¹² of it.
constexpr double largest_phase = 0.1;

constexpr Count probe_places = 8;
constexpr Count probe_rows = 1 << 16;

/// The values at some nodes, and `lag` nodes before and after them along an axis.
struct Triples {
  Eigen::ArrayXd before;
  Eigen::ArrayXd here;
  Eigen::ArrayXd after;

  /// The mean over the finite ones.
  static double mean(const Eigen::ArrayXd& values) {
    return values.isFinite().select(values, 0).sum() / std::max<double>(1, values.isFinite().count());
  }

  double square_slope() const { return mean((after - before).square()) / 4; }
  double square_bend() const { return mean((after - 2 * here + before).square()); }
  double variance() const { return mean((here - mean(here)).square()); }
};

/// In stretches from all over the array, at least `margin` nodes from the ends of the axis.
Triples triples_of(Array array, int axis, Count lag, Count margin) {
  array.shape[axis] -= 2 * margin;
  array.start += (margin - lag) * array.strides[axis];
  const Count places = std::min(probe_places, array.size());
  const Count rows = std::min(probe_rows, array.size() / places);
  Triples triples;
  for (Eigen::ArrayXd* const values : {&triples.before, &triples.here, &triples.after}) values->resize(places * rows);
  for (Count place = 0; place < places; ++place) {
    Array shifted = array;
    for (Eigen::ArrayXd* const values : {&triples.before, &triples.here, &triples.after}) {
      shifted.read((2 * place + 1) * (array.size() - rows) / (2 * places), rows, values->data() + place * rows);
      shifted.start += lag * array.strides[axis];
    }
  }
  return triples;
}

/// A wave that advances by θ has second differences of θ² times its size. White noise adds the same at every lag, with
/// a relative standard error of √(2·70/36 / n) in their mean square.
bool resolves(const Member& member, int axis, Count block) {
  const Array& array = member.values.real;
  if (array.strides[axis] == 0 || member.role > Role::label || member.role == Role::error) return true;
  const Triples wide = triples_of(array, axis, block, block);
  if (member.role == Role::label) return (wide.after != wide.here).cast<double>().mean() <= 1.0 / fewest_blocks;
  if (member.is_coordinate()) return wide.square_bend() <= std::pow(largest_phase, 2) * wide.square_slope();
  const double noise = triples_of(array, axis, 1, block).square_bend();
  const double chance = std::sqrt(chi_squared_quantile(default_significance, 1) * 2 * (140.0 / 36) /
                                  static_cast<double>(wide.here.size()));
  return wide.square_bend() < (1 + chance) * noise + std::pow(largest_phase, 4) * wide.variance();
}

/// Lengthens the blocks on the axis that has the most of them, while there are too many and the `longest` allow it.
Shape lengthened(const Shape& shape, const Shape& longest, double wanted) {
  Shape blocks(shape.size(), 1);
  const auto next = [&](std::size_t axis) {
    return std::max(shortest_block, (blocks[axis] + blocks[axis] / 32 + 2) | 1);
  };
  while (coarse_count(shape, blocks) > wanted) {
    std::optional<std::size_t> best;
    for (std::size_t axis = 0; axis < shape.size(); ++axis) {
      if (next(axis) <= longest[axis] && (!best || shape[axis] / blocks[axis] > shape[*best] / blocks[*best]))
        best = axis;
    }
    if (!best) break;
    blocks[*best] = next(*best);
  }
  return blocks;
}

}  // namespace

double coarse_count(const Shape& shape, const Shape& blocks) {
  Shape nodes = shape;
  for (std::size_t axis = 0; axis < shape.size(); ++axis) nodes[axis] /= blocks[axis];
  return element_count(nodes);
}

Shape block_lengths(const Sheet& sheet, double wanted) {
  const Shape& shape = shape_of(sheet);
  Shape longest = shape;
  for (Count& length : longest) length /= fewest_blocks;
  while (true) {
    Shape blocks = lengthened(shape, longest, wanted);
    bool are_resolved = true;
    for (int axis = 0; axis < std::ssize(shape); ++axis) {
      const auto is_resolved = [&](const Member& member) { return resolves(member, axis, blocks[axis]); };
      if (blocks[axis] == 1 || std::ranges::all_of(sheet.members, is_resolved)) continue;
      longest[axis] = 2 * blocks[axis] / 3;
      are_resolved = false;
    }
    if (are_resolved) return blocks;
  }
}

std::vector<Tile> spread_tiles(const Shape& shape, const Shape& blocks, double most) {
  if (coarse_count(shape, blocks) <= most) return {{Shape(shape.size()), shape}};
  // Several tiles see more kinds of behaviour than one, but each must be large enough to show a law.
  constexpr double ample_tile = 30'000;
  constexpr double most_tiles = 16;
  const double largest = std::max(std::min(most, ample_tile), most / most_tiles);
  Shape lengths = shape;
  Shape counts(shape.size(), 1);
  while (coarse_count(lengths, blocks) > std::max(1.0, largest)) {
    std::size_t widest = 0;
    for (std::size_t axis = 1; axis < shape.size(); ++axis) {
      if (lengths[axis] / blocks[axis] > lengths[widest] / blocks[widest]) widest = axis;
    }
    counts[widest] += 1 + counts[widest] / 32;
    lengths[widest] = std::max(blocks[widest], shape[widest] / counts[widest]);
  }
  std::set<Count> chosen;
  const double wanted = std::max(1.0, std::floor(most / coarse_count(lengths, blocks)));
  // Unlike a fixed stride, steps of the golden ratio cannot fall in with the tiles in a line.
  for (int i = 0; i < wanted; ++i)
    chosen.insert(static_cast<Count>(std::fmod(0.5 + i * std::numbers::phi, 1.0) * element_count(counts)));
  std::vector<Tile> tiles;
  for (Count number : chosen) {
    Shape corner(shape.size());
    for (std::size_t axis = shape.size(); axis-- > 0; number /= counts[axis])
      corner[axis] = std::min(number % counts[axis] * lengths[axis], shape[axis] - lengths[axis]);
    tiles.push_back({corner, lengths});
  }
  return tiles;
}

}  // namespace jetflow::input
