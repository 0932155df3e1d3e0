#include "data/gathering/block_averages.hpp"

#include <algorithm>
#include <cmath>
#include <cstring>
#include <memory>
#include <utility>

#include "core/numerics/dense.hpp"
#include "core/numerics/parallel.hpp"

namespace jetflow::input {
namespace {

constexpr Index filter_terms = 6;

/// A task reads about so many rows, and so many tasks run side by side: few, so that they share their pages.
constexpr double slab_rows = 1 << 18;
constexpr Count slabs_at_once = 16;

/// What each of `length` nodes adds to the fitted value at the node `middle`.
Vector filter_weights(Count length, Count middle) {
  if (length == 1) return Vector::Ones(1);
  Matrix powers = Matrix::Ones(length, filter_terms);
  for (Index k = 1; k < filter_terms; ++k)
    powers.col(k) = powers.col(k - 1).cwiseProduct(Vector::LinSpaced(length, -1, 1));
  const Matrix basis = orthogonal_factor(powers, filter_terms);
  return basis * basis.row(middle).transpose();
}

struct AxisFilter {
  AxisFilter(Count length, Count block_length)
      : block(block_length),
        nodes(length / block),
        usual(filter_weights(block, block / 2)),
        last(filter_weights(block + length % block, block / 2)) {}

  const Vector& weights(Count node) const { return node + 1 < nodes ? usual : last; }

  Count block;
  Count nodes;
  Vector usual;
  Vector last;
};

/// For each block, in C order.
struct Filtered {
  std::vector<double> means;
  std::vector<double> middles;
};

/// Reads the array once, line by line.
Filtered filtered_lines(const Array& array, const std::vector<AxisFilter>& filters, Count blocks) {
  Filtered result{std::vector<double>(blocks), std::vector<double>(blocks)};
  const AxisFilter& along = filters.back();
  Vector line(array.shape.back());
  for (Count number = 0; number < array.size() / line.size(); ++number) {
    array.read(number * line.size(), line.size(), line.data());
    double weight = 1;
    bool is_middle = true;
    Count first = 0;
    Count rest = number;
    Count stride = along.nodes;
    for (int axis = array.rank() - 2; axis >= 0; rest /= array.shape[axis--]) {
      const AxisFilter& across = filters[axis];
      const Count node = std::min(rest % array.shape[axis] / across.block, across.nodes - 1);
      const Count place = rest % array.shape[axis] - node * across.block;
      weight *= across.weights(node)[place];
      is_middle = is_middle && place == across.block / 2;
      first += node * stride;
      stride *= across.nodes;
    }
    for (Count node = 0; node < along.nodes; ++node) {
      const Vector& weights = along.weights(node);
      result.means[first + node] += weight * weights.dot(line.segment(node * along.block, weights.size()));
      if (is_middle) result.middles[first + node] = line[node * along.block + along.block / 2];
    }
  }
  return result;
}

/// Along an axis on which the values only repeat, as those of a coordinate vector do, one node does for all.
Filtered filtered(Array array, std::vector<AxisFilter> filters) {
  Shape nodes;
  Shape own_nodes;
  for (int axis = 0; axis < array.rank(); ++axis) {
    nodes.push_back(filters[axis].nodes);
    if (array.strides[axis] == 0) filters[axis] = {array.shape[axis] = 1, 1};
    own_nodes.push_back(filters[axis].nodes);
  }
  Filtered result = filtered_lines(array, filters, static_cast<Count>(element_count(own_nodes)));
  for (std::vector<double>* const values : {&result.means, &result.middles}) {
    Array repeated = array_of(std::move(*values), own_nodes);
    repeated.shape = nodes;
    for (int axis = 0; axis < array.rank(); ++axis) repeated.strides[axis] *= array.strides[axis] == 0 ? 0 : 1;
    *values = repeated.values();
  }
  return result;
}

/// Zero for each row that meets the condition, and missing for the others.
Array admitted_rows(const Sheet& sheet) {
  const auto fetch = [&sheet](std::size_t offset, std::size_t size, char* out) {
    std::vector<double> rows =
        sheet.verdicts(static_cast<Count>(offset / sizeof(double)), static_cast<Count>(size / sizeof(double)));
    for (double& row : rows) row = row == 1 ? 0 : missing_value;
    std::memcpy(out, rows.data(), size);
  };
  constexpr std::size_t page_size = 1 << 15;
  return {.bytes = {.pages = std::make_shared<Pages>(sheet.rows() * sizeof(double), page_size, 1, fetch)},
          .shape = shape_of(sheet),
          .strides = dense_strides(shape_of(sheet), sizeof(double))};
}

/// The filter works on the nodes' numbers. So it holds only where it gives back the middle row's coordinates and
/// labels, to within their rounding.
void mark_unaveraged(const Member& member, const Filtered& values, std::vector<bool>& is_unaveraged) {
  constexpr double round_off = 1e-13;
  constexpr double coarsest_rounding = 1e-6;
  double size = 0;
  for (const double value : values.middles) size = std::isfinite(value) ? std::max(size, std::abs(value)) : size;
  const double tolerance = size * std::clamp(4 * member.values.rounding.relative, round_off, coarsest_rounding);
  const bool is_measured = !member.is_coordinate() && member.role != Role::label;
  for (std::size_t i = 0; i < values.means.size(); ++i) {
    const double change = std::abs(values.means[i] - values.middles[i]);
    if (!std::isfinite(change) || (!is_measured && change > tolerance)) is_unaveraged[i] = true;
  }
}

/// Some whole layers of blocks of a tile, and what they come to.
struct Slab {
  Tile tile;
  std::size_t tile_number = 0;
  std::vector<std::vector<double>> columns;
  Count unaveraged = 0;

  void average(const Sheet& whole, const Shape& blocks) {
    const Sheet sheet = part_of(whole, tile);
    std::vector<AxisFilter> filters;
    double noise_gain = 1;
    for (std::size_t axis = 0; axis < blocks.size(); ++axis)
      noise_gain *= filters.emplace_back(tile.lengths[axis], blocks[axis]).usual.norm();
    std::vector<Filtered> all;
    std::vector<bool> is_unaveraged;
    for (const Member& member : sheet.members) {
      is_unaveraged.resize(all.emplace_back(filtered(member.values.real, filters)).means.size());
      mark_unaveraged(member, all.back(), is_unaveraged);
    }
    if (sheet.condition) mark_unaveraged({}, all.emplace_back(filtered(admitted_rows(sheet), filters)), is_unaveraged);
    for (std::size_t i = 0; i < is_unaveraged.size(); ++i) {
      const auto has_middle = [i](const Filtered& values) { return std::isfinite(values.middles[i]); };
      if (is_unaveraged[i] && std::ranges::all_of(all, has_middle)) ++unaveraged;
    }
    for (std::size_t k = 0; k < sheet.members.size(); ++k) {
      std::vector<double>& column = columns.emplace_back(std::move(all[k].middles));
      for (std::size_t i = 0; i < column.size(); ++i) {
        if (!is_unaveraged[i] && sheet.members[k].role == Role::dependent) column[i] = all[k].means[i];
        if (!is_unaveraged[i] && sheet.members[k].role == Role::error) column[i] *= noise_gain;
      }
    }
  }
};

std::vector<Slab> slabs_of(const std::vector<Tile>& tiles, Count block) {
  std::vector<Slab> slabs;
  for (std::size_t number = 0; number < tiles.size(); ++number) {
    const Count length = tiles[number].lengths.front();
    const double layer =
        element_count(tiles[number].lengths) / static_cast<double>(length) * static_cast<double>(block);
    const Count thickness = block * std::max<Count>(1, std::lround(slab_rows / layer));
    for (Count first = 0; first + block <= length; first += thickness) {
      Tile& part = slabs.emplace_back(Slab{tiles[number], number}).tile;
      part.corner.front() += first;
      part.lengths.front() = first + thickness + block <= length ? thickness : length - first;
    }
  }
  return slabs;
}

}  // namespace

BlockAverages average_blocks(const Sheet& sheet, const std::vector<Tile>& tiles, const Shape& blocks,
                             const Ranks& ranks, const std::function<void(double share)>& progress) {
  const std::vector<Slab> slabs = slabs_of(tiles, blocks.front());
  const Count first = std::ssize(slabs) * ranks.rank() / ranks.count();
  const Count last = std::ssize(slabs) * (ranks.rank() + 1) / ranks.count();
  BlockAverages result{sheet};
  std::vector<std::vector<double>> columns(sheet.members.size());
  std::vector<double> tile_numbers;
  for (Count start = first; start < last; start += slabs_at_once) {
    std::vector<Slab> some(slabs.begin() + start, slabs.begin() + std::min(last, start + slabs_at_once));
    for_each_index(std::ssize(some), [&](Count i) { some[i].average(sheet, blocks); });
    for (const Slab& slab : some) {
      for (std::size_t k = 0; k < columns.size(); ++k)
        columns[k].insert(columns[k].end(), slab.columns[k].begin(), slab.columns[k].end());
      tile_numbers.resize(columns.front().size(), static_cast<double>(slab.tile_number));
      result.unaveraged += slab.unaveraged;
    }
    progress(static_cast<double>(some.size()) / static_cast<double>(last - first));
  }
  sheet.forget_pages();
  for (std::size_t k = 0; k < columns.size(); ++k)
    result.sheet.members[k].values.real = array_of(std::move(columns[k]));
  if (tiles.size() == 1) return result;
  Member label{"tile", Role::label, "tile", {}, {array_of(std::move(tile_numbers))}};
  while (label.values.labels.size() < tiles.size())
    label.values.labels.push_back(fmt::format("tile {}", label.values.labels.size() + 1));
  result.sheet.members.push_back(std::move(label));
  return result;
}

}  // namespace jetflow::input
