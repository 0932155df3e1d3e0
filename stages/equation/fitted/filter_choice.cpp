#include "equation/fitted/filter_choice.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "equation/fitted/statistics.hpp"

namespace jetflow {
namespace {

constexpr int widest_interpolation = 8;
constexpr int widest_filter = 600;

/// The filters that fit `length` nodes, each passing less of the fine detail than the one before.
std::vector<FilterSize> filter_ladder(Index length, int order) {
  std::vector<FilterSize> ladder;
  const int widest = static_cast<int>((length - 1) / 2);
  const int narrowest = (order + 1) / 2;
  const int interpolating = std::clamp(static_cast<int>(length / 3), narrowest + 1, widest_interpolation);
  for (int half_width = narrowest; half_width <= interpolating; ++half_width)
    ladder.push_back({half_width, 2 * half_width});
  while (true) {
    const FilterSize last = ladder.back();
    const int lower = last.degree - (last.degree > 10 ? 2 : 0);
    const int wider =
        std::min(widest, static_cast<int>(std::ceil(last.half_width * (lower < last.degree ? 1.1 : 1.3))));
    const FilterSize next = wider > last.half_width ? FilterSize{wider, lower} : FilterSize{wider, last.degree - 2};
    if (next.degree < order || next.half_width > widest_filter) return ladder;
    ladder.push_back(next);
  }
}

/// Some lines of one grid, and the positions along them at which filters are tried.
struct ProbedLines {
  const GridAxis* axis;
  Matrix values;  ///< One line a column.
  std::vector<Index> positions;
};

ProbedLines probe_lines(const TensorGrid& grid, int dependent, int axis, Index most_lines, Index most_positions) {
  const Index length = grid.axes[axis].size();
  Index stride = 1;
  for (std::size_t later = axis + 1; later < grid.axes.size(); ++later) stride *= grid.axes[later].size();
  const Index all_lines = grid.fields.rows() / length;
  const std::vector<Index> lines = draw_by_weight(Vector::Ones(all_lines), std::min(most_lines, all_lines));

  ProbedLines probed{&grid.axes[axis], Matrix(length, lines.size()), {}};
  for (Index k = 0; k < std::ssize(lines); ++k) {
    const Index start = lines[k] / stride * stride * length + lines[k] % stride;
    probed.values.col(k) = grid.fields.col(dependent)(Eigen::seqN(start, length, stride));
  }
  probed.values.array() -= probed.values.mean();
  const Index margin = std::max(std::min<Index>(widest_interpolation, length / 3), length / 10);
  const Index inner = length - 2 * margin;
  probed.positions = draw_by_weight(Vector::Ones(inner), std::min(most_positions, inner));
  for (Index& position : probed.positions) position += margin;
  return probed;
}

/// What a filter gives at the probes: one probe a row, one order a column.
struct FilterTrial {
  Matrix derivatives;
  Matrix gain;  ///< The error that noise of size 1 causes.
};

class Probes {
 public:
  Probes(const std::vector<TensorGrid>& grids, int dependent, int axis) {
    constexpr Index most_grids = 32;
    Vector lengths(grids.size());
    for (Index k = 0; k < lengths.size(); ++k) lengths[k] = grids[k].axes[axis].size();
    length_ = static_cast<Index>(weighted_quantile(lengths, lengths, 0.3));
    const Vector long_enough = (lengths.array() >= length_).cast<double>();
    const Index count = std::min(most_grids, static_cast<Index>(long_enough.sum()));
    const Index positions = grids.front().axes.size() == 1 ? 320 / count : 48;
    for (const Index k : draw_by_weight(long_enough, count)) {
      lines_.push_back(probe_lines(grids[k], dependent, axis, 2 * most_grids / count, positions));
      size_ += lines_.back().values.cols() * std::ssize(lines_.back().positions);
    }
    weigh_by_activity();
  }

  Index length() const { return length_; }

  FilterTrial trial(FilterSize size, int order) const {
    FilterTrial result{Matrix(size_, order + 1), Matrix(size_, order + 1)};
    Index row = 0;
    for (const ProbedLines& lines : lines_) {
      const Index count = lines.values.cols();
      for (const LineStencil& stencil : line_stencils(*lines.axis, lines.positions, size, order)) {
        result.derivatives.middleRows(row, count) =
            lines.values.middleRows(stencil.first, stencil.weights.rows()).transpose() * stencil.weights;
        result.gain.middleRows(row, count).rowwise() = stencil.weights.colwise().norm();
        row += count;
      }
    }
    return result;
  }

  /// The root mean square of normal values, but blind to a shock and to flat regions alike.
  double typical(const Vector& values) const { return weighted_quantile(values.cwiseAbs(), activity_, 0.68); }

  /// The same, halfway to what the worst values suggest: a brief peak must not be smoothed away, as it tells most.
  double broad(const Vector& values) const {
    return std::sqrt(typical(values) * weighted_quantile(values.cwiseAbs(), activity_, 0.98) / 2.33);
  }

  /// From the highest difference that fits: what a polynomial of one degree too few leaves over at the centre.
  double noise() const {
    const int half_width = static_cast<int>(std::min<Index>(widest_interpolation, (length_ - 1) / 2));
    Vector left_over(size_);
    Index row = 0;
    for (const ProbedLines& lines : lines_) {
      auto stencils = line_stencils(*lines.axis, lines.positions, {half_width, 2 * half_width - 1}, 0);
      for (std::size_t k = 0; k < stencils.size(); ++k, row += lines.values.cols()) {
        auto& [first, weights] = stencils[k];
        weights(lines.positions[k] - first, 0) -= 1;
        left_over.segment(row, lines.values.cols()) =
            lines.values.middleRows(first, weights.rows()).transpose() * weights.col(0).normalized();
      }
    }
    return typical(left_over);
  }

 private:
  /// The root of the variation near each probe: flat regions count little, and one steep front does not count for all.
  void weigh_by_activity() {
    activity_.resize(size_);
    Index row = 0;
    for (const ProbedLines& lines : lines_) {
      const Index reach = std::max<Index>(2, lines.values.rows() / 32);
      for (const Index position : lines.positions) {
        const auto near = lines.values.middleRows(position - reach, 2 * reach + 1);
        activity_.segment(row, near.cols()) = (near.colwise().maxCoeff() - near.colwise().minCoeff()).cwiseSqrt();
        row += near.cols();
      }
    }
  }

  std::vector<ProbedLines> lines_;
  Index length_ = 0;
  Index size_ = 0;
  Vector activity_;
};

/// The search along the ladder for one order of derivative.
struct LadderClimb {
  std::size_t rung = 1;
  Vector derivative;
  double error = std::numeric_limits<double>::infinity();
  bool ended = false;
};

}  // namespace

FilterPair FilterPair::within(Index length) const {
  const auto cut = [&](FilterSize size) {
    const int half_width = static_cast<int>(std::min<Index>(size.half_width, (length - 1) / 2));
    return FilterSize{half_width, std::min(size.degree, 2 * half_width)};
  };
  FilterPair pair{cut(best), cut(check)};
  if (pair.best == pair.check) pair.check.degree -= 2;
  return pair;
}

AxisFilters choose_filters(const std::vector<TensorGrid>& grids, int dependent, int axis, int order,
                           std::optional<FilterSize> fixed) {
  const Probes probes(grids, dependent, axis);
  AxisFilters filters{.noise = probes.noise()};
  if (fixed) {
    filters.by_order.assign(order + 1, {*fixed, {fixed->half_width + 1, fixed->degree + 2}});
    filters.by_order_averaged = filters.by_order;
    filters.resolution = *fixed;
    return filters;
  }
  const std::vector<FilterSize> ladder = filter_ladder(probes.length(), order);
  std::vector<LadderClimb> climbs(order + 1);
  FilterTrial narrower = probes.trial(ladder.front(), order);
  for (std::size_t rung = 1; rung < ladder.size(); ++rung) {
    FilterTrial trial = probes.trial(ladder[rung], order);
    for (int q = 0; q <= order; ++q) {
      LadderClimb& climb = climbs[q];
      const Vector derivative = trial.derivatives.col(q);
      // Very wide filters agree with each other, on nothing. So the climb ends where they leave the best so far.
      climb.ended = climb.ended || (rung > 1 && probes.broad(derivative - climb.derivative) > 5 * climb.error);
      const double error = std::hypot(probes.broad(derivative - narrower.derivatives.col(q)),
                                      filters.noise * probes.typical(trial.gain.col(q)));
      if (rung == 1 || (!climb.ended && error < climb.error)) {
        climb = {rung, derivative, error};
      }
    }
    if (std::ranges::all_of(climbs, &LadderClimb::ended)) break;
    narrower = std::move(trial);
  }
  for (int q = 0; q <= order; ++q) {
    const auto rung = static_cast<int>(climbs[q].rung);
    const int sharper = std::max(std::min(rung, 4), rung - std::clamp(3 - q, 0, 2));
    filters.by_order.push_back({ladder[rung], ladder[rung - 1]});
    filters.by_order_averaged.push_back({ladder[sharper], ladder[sharper - 1]});
  }
  filters.resolution = filters.by_order[1].best;
  return filters;
}

}  // namespace jetflow
